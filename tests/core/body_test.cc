#include <gtest/gtest.h>

#include "core/sim/recorder.h"
#include "core/sim/van.h"
#include "tests/core/results.h"

namespace boresight {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The van's roof LiDAR and its four boards, in the order front, left, rear, right.
class Body : public testing::Test {
 protected:
  void ExpectTrue(const Result& result, double origin_x_m = 0) const {
    ASSERT_TRUE(result.body) << result.findings.at(0).message;
    EXPECT_NEAR(result.body->length_m, truth.length_m, 0.005);
    EXPECT_NEAR(result.body->width_m, truth.width_m, 0.005);
    const Pose reference_from_body =
        truth.reference_from_body * Eigen::Translation3d(origin_x_m, 0, 0);
    EXPECT_TRUE(PoseNear(result.body->reference_from_body, reference_from_body, 0.005, 0.1));
    EXPECT_TRUE(PoseNear(result.sensors.at(0).body_from_sensor.value(),
                         reference_from_body.inverse(), 0.008, 0.1));
  }

  sim::Recording recording = sim::RecordVan({.shots = 0, .rigs = 0, .body = true});
  Job& job = recording.job;
  sim::TrueBody truth = recording.body.value();
};

TEST_F(Body, IsMeasuredByOneLidarWithOrWithoutTheBoardsSize) {
  job.boxes.clear();
  const Result result = Calibrate(job);
  EXPECT_EQ(result.verdict, Verdict::kPass);
  ExpectTrue(result);
  for (BodyBoard& board : job.body_boards) board.size_m.reset();
  ExpectTrue(Calibrate(job));
}

TEST_F(Body, ARearOverhangMovesTheOriginToTheAxle) {
  job.rear_overhang_m = 0.9;
  const Result result = Calibrate(job);
  ExpectTrue(result, 0.9 - truth.length_m / 2);
  EXPECT_NEAR(result.body.value().centre_x_m, truth.length_m / 2 - 0.9, 0.005);
}

TEST_F(Body, UnnamedShotsLeaveTheFrontOpenUntilANominalSaysWhereItIs) {
  for (Shot& shot : job.shots) shot["roof"].hints.clear();
  EXPECT_EQ(FindingFor(Calibrate(job), "AMBIGUOUS").reason, "AMBIGUOUS");
  job.sensors[0].nominal = Pose::Identity();
  const Result result = Calibrate(job);
  EXPECT_EQ(result.verdict, Verdict::kPass);
  ExpectTrue(result);
}

TEST_F(Body, SwappedSidesAreNotTakenForAnUpsideDownVehicle) {
  job.boxes.clear();
  std::swap(job.body_boards[1].side, job.body_boards[3].side);
  const Result result = Calibrate(job);
  EXPECT_EQ(result.verdict, Verdict::kFail);
  EXPECT_THAT(FindingFor(result, "GROUND_NOT_FOUND").message, HasSubstr("swapped"));
}

TEST_F(Body, AMissingBoardIsAFailure) {
  job.boxes.clear();
  job.shots[2]["roof"].sources = job.shots[0]["roof"].sources;
  const Result result = Calibrate(job);
  EXPECT_FALSE(result.body);
  EXPECT_THAT(Reasons(result), ElementsAre("TARGET_NOT_FOUND"));
}

// Four shots of a bare hall, with a board 2.2 m to each side in turn.
class BareBody : public testing::Test {
 protected:
  Result Measure(const sim::Lidar& lidar, bool cabinet_for_front_board) {
    recorder.AddLidar("roof", lidar, {0, 0, 2}, Vector3::Zero());
    const auto board = [](int side) -> sim::Block {
      return {PoseFromXyzRpy(Vector3::Zero(), {0, 0, Radians(90) * side}) *
                  Eigen::Translation3d(2.2, 0, 1.6),
              {0.01, 1.2, 1}};
    };
    const sim::Scene hall = sim::Hall(recorder.random, 7);
    for (int side = 0; side < 4; ++side) {
      sim::Scene scene = hall;
      scene.push_back(board(side));
      if (cabinet_for_front_board && side > 0) scene.push_back(board(0));
      const std::string name = "board" + std::to_string(side);
      recorder.recording.job.body_boards.push_back(
          {name, static_cast<Side>(side), side % 2 * 1.0, Vector2(1.2, 1)});
      recorder.Shoot(scene)["roof"].hints[name] = {};
    }
    return Calibrate(recorder.recording.job);
  }

  sim::Recorder recorder{1};
};

TEST_F(BareBody, AnObjectThatNeverMovesIsNotTrustedAsABoard) {
  const Result result = Measure({}, true);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_EQ(FindingFor(result, "AMBIGUOUS").target, "board0");
}

TEST_F(BareBody, ARangeOffsetDoesNotPassAsALargerVehicle) {
  const Result result = Measure({.range_offset_m = 0.08}, false);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(Reasons(result), ElementsAre("RANGE_OFFSET"));
}

TEST_F(Body, NeedsOneBoardAtEachSide) {
  job.body_boards[3].side = Side::kLeft;
  EXPECT_THAT([&] { ValidateJob(job); }, Refuses("right_board.side"));
  job.body_boards.pop_back();
  EXPECT_THAT([&] { ValidateJob(job); }, Refuses("front, rear, left and right"));
  job.body_boards[1].standoff_m = 1000;
  EXPECT_THAT([&] { ValidateJob(job); }, Refuses("standoff_m", "millimetres"));
}

}  // namespace
}  // namespace boresight
