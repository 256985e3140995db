#include "core/history/drift.h"

#include <algorithm>

#include "core/sim/random.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using testing::ElementsAre;
using enum Movement;

Vector6 Sigmas() { return (Vector6() << 0.002, 0.003, 0.005, 0.001, 0.002, 0.0015).finished(); }

UncertainPose Mounted(const Vector3& xyz_m, const Vector3& rpy_rad) {
  return {PoseFromXyzRpy(xyz_m, rpy_rad), Sigmas().cwiseAbs2().asDiagonal()};
}

Pose Sample(const UncertainPose& mounting, sim::Random& random) {
  Vector6 error;
  for (int i = 0; i < 6; ++i) error[i] = random.Normal(std::sqrt(mounting.covariance(i, i)));
  return Perturb(mounting.pose, error);
}

Mountings Van() {
  return {{"front", Mounted({2, 0, -1}, {-1.6, 0, -1.6})},
          {"left", Mounted({1, 1, -1}, {0.1, 0.3, 0.8})},
          {"rear", Mounted({-3, 0, -1}, {-1.6, 0, 1.6})},
          {"roof", {}}};
}

// What calibrating against the roof gives, once a sensor has been knocked by 2 degrees and 30 mm.
Mountings Knocked(Mountings mountings, const std::string& name) {
  mountings.at(name).pose =
      mountings.at(name).pose * PoseFromXyzRpy({0.03, 0, 0}, {0, Radians(2), 0});
  const Pose roof_from_vehicle = mountings.at("roof").pose.inverse();
  for (auto& [each, mounting] : mountings) mounting.pose = roof_from_vehicle * mounting.pose;
  return mountings;
}

std::vector<Movement> Movements(const Drift& drift) {
  std::vector<Movement> movements;
  for (const Shift& shift : drift.shifts) movements.push_back(shift.movement);
  return movements;
}

TEST(UncertainPose, PropagatesAsSamplesDo) {
  constexpr int kSamples = 20'000;
  const Mountings van = Van();
  const UncertainPose between = Between(van, "left", "rear");
  sim::Random random(1);
  Matrix6 scatter = Matrix6::Zero();
  for (int i = 0; i < kSamples; ++i) {
    const Pose left = Sample(van.at("left"), random);
    const Vector6 error = Difference(left.inverse() * Sample(van.at("rear"), random), between.pose);
    scatter += error * error.transpose() / kSamples;
  }
  EXPECT_LT((between.covariance.inverse() * scatter - Matrix6::Identity())
                .diagonal()
                .cwiseAbs()
                .maxCoeff(),
            0.05);
  EXPECT_LT((between.covariance - scatter).norm(), 0.03 * scatter.norm());
}

TEST(Drift, NamesASensorThatMoved) {
  const Drift drift = FindDrift(Van(), Knocked(Van(), "left"));
  EXPECT_EQ(drift.anchor, "roof");
  EXPECT_THAT(Movements(drift), ElementsAre(kStill, kMoved, kStill, kStill));
  EXPECT_NEAR(drift.shifts[1].difference.head<3>().norm(), 0.03, 1e-9);
  EXPECT_NEAR(Degrees(drift.shifts[1].difference.tail<3>().norm()), 2, 1e-9);
}

TEST(Drift, NamesTheReferenceWhenThatMoved) {
  const Drift drift = FindDrift(Van(), Knocked(Van(), "roof"));
  EXPECT_THAT(Movements(drift), ElementsAre(kStill, kStill, kStill, kMoved));
  EXPECT_NEAR(drift.shifts[3].difference.head<3>().norm(), 0.03, 1e-9);
  EXPECT_NEAR(drift.shifts[1].difference.norm(), 0, 1e-9);
}

TEST(Drift, DoesNotDependOnWhichSensorIsTheReference) {
  Mountings after;
  for (const auto& [name, mounting] : Van()) after[name] = Between(Van(), "rear", name);
  EXPECT_THAT(Movements(FindDrift(Van(), after)), testing::Each(kStill));
}

TEST(Drift, CannotTellWhichOfTwoMovedUnlessTold) {
  Mountings after = Knocked(Van(), "roof");
  after.erase("left");
  after.erase("rear");
  EXPECT_THAT(Movements(FindDrift(Van(), after)), ElementsAre(kUnsure, kUnsure));
  const Drift told = FindDrift(Van(), after, {"roof"});
  EXPECT_EQ(told.anchor, "front");
  EXPECT_THAT(Movements(told), ElementsAre(kStill, kMoved));
}

// Six pairs at one in 10,000 each should raise under one alarm in 1,000.
TEST(Drift, RarelyTakesErrorsForMovement) {
  sim::Random random(2);
  int alarms = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::array<Mountings, 2> twice = {Van(), Van()};
    for (Mountings& mountings : twice) {
      for (auto& [name, mounting] : mountings) mounting.pose = Sample(mounting, random);
    }
    alarms += std::ranges::count(Movements(FindDrift(twice[0], twice[1])), kStill) < 4 ? 1 : 0;
  }
  EXPECT_LE(alarms, 3);
}

}  // namespace
}  // namespace boresight
