#include "core/solve/association.h"

#include <gtest/gtest.h>

#include "core/targets/box/cuboid.h"
#include "tests/core/matchers.h"
#include "tests/core/solve/box_model.h"

namespace boresight {
namespace {

class Associating : public testing::Test {
 protected:
  int AddSensor(const Vector3& position, double yaw_rad = 0) {
    rig.sensors.push_back({"sensor"});
    truth.push_back(PoseFromXyzRpy(position, {0, 0, yaw_rad}));
    return static_cast<int>(truth.size()) - 1;
  }

  // Each sensor takes the box a different way round, as real detectors do.
  Hypothesis& See(int sensor, const Vector3& centre, int shot = 0) {
    const Pose box = PoseFromXyzRpy(centre, {0.3 * centre.y(), 0.6, 0.8}) *
                     MakePose(box::Symmetries()[sensor % 4], Vector3::Zero());
    return hypotheses.emplace_back(Hypothesis{sensor,
                                              shot,
                                              0,
                                              static_cast<int>(hypotheses.size()),
                                              truth[sensor].inverse() * box,
                                              0,
                                              false,
                                              {}});
  }

  Association Run() const { return Associate(rig, hypotheses, 0); }

  void ExpectSolved() const {
    const Association association = Run();
    EXPECT_TRUE(association.ambiguities.empty());
    for (size_t i = 0; i < truth.size(); ++i)
      EXPECT_TRUE(PoseNear(association.root_from_sensor[i].value(), truth[i], 1e-9, 1e-6)) << i;
  }

  Rig rig{{{"root"}}, {BoxModel({0.8, 0.6, 0.4})}};
  std::vector<Pose> truth = {Pose::Identity()};
  std::vector<Hypothesis> hypotheses;
};

TEST_F(Associating, NeighboursSeeABoxFromTheSameSide) {
  for (const int sensor : {0, AddSensor({0.2, 0.3, -0.1}, 2)}) See(sensor, {3, 0, 0});
  ExpectSolved();
}

TEST_F(Associating, AcrossTheBoxIsAmbiguousWithoutANominalOrASecondShot) {
  const int far = AddSensor({6.2, 0.3, 0}, -3);
  for (const int sensor : {0, far}) See(sensor, {3, 0, 0});
  EXPECT_EQ(Run().ambiguities.size(), 1);

  rig.sensors[far].nominal = Perturb(truth[far], Vector6::Constant(0.05));
  ExpectSolved();
  rig.sensors[far].nominal.reset();
  rig.sensors[0].previous = Pose::Identity();
  rig.sensors[far].previous = truth[far];
  ExpectSolved();
  rig.sensors[far].previous.reset();
  for (const int sensor : {0, far}) See(sensor, {2.5, -1, 0.3}, 1);
  ExpectSolved();
}

TEST_F(Associating, SensorsWithNoCommonViewAreChainedAndAStrayIsLeftOut) {
  const int last = AddSensor({-0.4, 0.2, 0}, 3);
  const int middle = AddSensor({0, 0.4, 0}, 1.5);
  for (const int sensor : {0, middle}) See(sensor, {3, 2, 0});
  for (const int sensor : {middle, last}) See(sensor, {-3, 2, 0}, 1);
  ExpectSolved();
  See(AddSensor({0, 0, 0.5}), {3, 0, 0}, 2);
  EXPECT_FALSE(Run().root_from_sensor.back());
}

TEST_F(Associating, AnObjectOfTheWrongSizeCountsOnlyWhereTheBoxShouldBe) {
  See(AddSensor({0, 0.3, 0}), {3, 0, 0});
  See(0, {0, -7, 0}).doubtful = true;
  EXPECT_FALSE(Run().root_from_sensor[1]);
  See(0, {3, 0, 0}).doubtful = true;
  ExpectSolved();
}

}  // namespace
}  // namespace boresight
