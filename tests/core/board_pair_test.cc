// Whole jobs of one LiDAR, one camera and plain boards.

#include "core/sim/board_pair.h"

#include <gtest/gtest.h>

#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::Guide;
using sim::RecordBoardPair;
using sim::ScanPattern;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using BoardCase = NamedScene<sim::BoardPairOptions>;

// Rings so far apart that three or four cross a diamond at 3 m.
sim::Lidar SparseLidar() {
  return {.range_noise_m = 0.01, .sweep = sim::Sweep{Radians(60), Radians(0.2), 7, Radians(5.5)}};
}

class BoardPair : public testing::TestWithParam<BoardCase> {};

TEST_P(BoardPair, Passes) {
  const sim::Recording recording = RecordBoardPair(GetParam().options);
  ExpectPass(Calibrate(recording.job), recording);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, BoardPair,
    testing::Values(BoardCase{"Triangle", {.seed = 2, .boards = {sim::Triangle()}}},
                    BoardCase{"PentagonListedFromItsBack",
                              {.seed = 3, .boards = {sim::Pentagon()}, .from_behind = true}},
                    BoardCase{"FromANominal", {.seed = 4, .guide = Guide::kNominal}},
                    BoardCase{"NearlyParallel", {.seed = 5, .tilt_rad = Radians(3)}},
                    BoardCase{"HandsOnItsEdges", {.seed = 6, .hands = true}},
                    BoardCase{"TouchingTheGround", {.seed = 7, .on_ground = true}},
                    BoardCase{"UpsideDown", {.seed = 8, .lidar_rpy_rad = {Radians(180), 0, 2}}},
                    BoardCase{"SolidState",
                              {.seed = 9, .lidar = {ScanPattern::kSolidState, 0.01}}}),
    kSceneName);

// A scan line just beside an upright board ends on a hand, and says nothing of the board's side.
TEST(Boards, ThatStandUprightBetweenScanLinesHaveAnHonestHeight) {
  for (const uint32_t seed : {9, 21, 26, 34, 44}) {
    sim::Recording recording = RecordBoardPair({.seed = seed,
                                                .guide = Guide::kClicks,
                                                .shots = 2,
                                                .tilt_rad = Radians(15),
                                                .upright = true,
                                                .hands = true});
    const SensorResult camera = Calibrate(recording.job, {}, Detail::kNumbersOnly).sensors.at(1);
    const double error_m =
        Difference(recording.truth.at("camera"), camera.reference_from_sensor).z();
    EXPECT_LT(std::abs(error_m), 3 * std::sqrt(camera.covariance(2, 2))) << seed;
    EXPECT_LT(std::abs(error_m), 0.06) << seed;
  }
}

TEST(Boards, NeedEveryVertexClickedWhereThereIsNoImage) {
  sim::Recording recording = RecordBoardPair({.shots = 1});
  Capture& capture = recording.job.shots[0].at("camera");
  capture.sources.clear();
  capture.hints.begin()->second.corners_px.resize(3);
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kFail);
  EXPECT_THAT(Summary(result), HasSubstr("every vertex must be clicked"));
}

TEST(Boards, PassWithEveryShotTestedAndSayTheSameTwice) {
  const sim::Recording recording = RecordBoardPair();
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording);
  ASSERT_EQ(result.board_tests.size(), recording.job.shots.size());
  for (int i = 0; i < std::ssize(result.board_tests); ++i) {
    const BoardTest& test = result.board_tests[i];
    EXPECT_EQ(test.shot, i + 1);
    EXPECT_GE(test.scan_lines, 6);
    // Each of four sides is good to about an azimuth step, which is 1.5% of it.
    EXPECT_LT(test.error.value_or(1), 0.06);
    EXPECT_EQ(test.suitable, test.error.value_or(1) < 0.01);
  }
  const SensorResult again = Calibrate(recording.job).sensors.at(1);
  EXPECT_EQ(again.reference_from_sensor.matrix(),
            result.sensors.at(1).reference_from_sensor.matrix());
  EXPECT_EQ(again.covariance, result.sensors.at(1).covariance);
}

TEST(Boards, NeedNotHaveEveryVertexClicked) {
  sim::Recording recording = RecordBoardPair({.seed = 10});
  for (Shot& shot : recording.job.shots) shot["camera"].hints["diamond"].corners_px.resize(3);
  ExpectPass(Calibrate(recording.job), recording);
}

// The clicks are 1.8 px off, which is a quarter of a degree each, and there are 32.
TEST(Boards, TakeClicksWithNoImageAsMeasured) {
  sim::Recording recording = RecordBoardPair({.seed = 11, .shots = 8});
  for (Shot& shot : recording.job.shots) shot["camera"].sources.clear();
  ExpectSolved(Calibrate(recording.job), recording, 0.05, 1);
}

TEST(Boards, NeedOnlyThreeScanLines) {
  const sim::Recording recording =
      RecordBoardPair({.seed = 12, .lidar = SparseLidar(), .near_m = 2.9, .far_m = 3.3});
  const Result result = Calibrate(recording.job);
  ExpectSolved(result, recording, 0.05, 1);
  EXPECT_THAT(result.board_tests, Contains(testing::Field(&BoardTest::scan_lines, 3)));
}

TEST(Boards, MayHaveTheCameraAsTheReference) {
  sim::Recording recording = RecordBoardPair({.seed = 13});
  recording.job.reference = "camera";
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.reference, "camera");
  ExpectPass(result, recording);
}

TEST(Boards, MixWithABox) {
  sim::Recording recording = RecordBoardPair({.seed = 14, .shots = 4, .with_box = true});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording);
  EXPECT_EQ(result.sensors.at(1).leave_one_out.value().shifts.size(), 5);
}

// The LiDAR places a board to a few millimetres, which is under a pixel.
TEST(Boards, GiveAProjectionMatrixWithNoIntrinsics) {
  Intrinsics lens = sim::SmallPinholeLens();
  lens.distortion.clear();
  sim::Recording recording = RecordBoardPair({.seed = 15, .shots = 8, .lens = lens});
  recording.job.sensors[1].intrinsics.reset();
  const Result result = Calibrate(recording.job);
  ExpectSolved(result, recording, 0.06, 1.5);
  const SensorResult& camera = result.sensors.at(1);
  EXPECT_TRUE(camera.intrinsics_estimated);
  EXPECT_THAT(camera.intrinsics.value().distortion, testing::Each(0));
  EXPECT_LT(ProbeErrorPx(camera, lens, recording.truth.at("camera")), 1.5);
}

TEST(Boards, OfAnotherSizeDoNotPassAndTheFindingGivesIt) {
  sim::Recording recording = RecordBoardPair({.seed = 16});
  recording.job.boards[0].size_m = Vector2(0.76, 0.76);
  const Result result = Calibrate(recording.job);
  EXPECT_NE(result.verdict, Verdict::kPass);
  EXPECT_NEAR(NumberAfter(FindingFor(result, "TARGET_SIZE_MISMATCH").message, "the data"), 0.72,
              0.01)
      << Summary(result);
}

TEST(Boards, ThatMovedAreLeftOutAndNamed) {
  const sim::Recording recording = RecordBoardPair({.seed = 17, .shots = 7, .moved = {3}});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording, {"SHOT_REJECTED"});
  EXPECT_THAT(ShotsNamed(result, "SHOT_REJECTED"), ElementsAre(3));
}

TEST(Boards, ThatMovedTwiceAreLeftOutAndNamed) {
  const sim::Recording recording = RecordBoardPair({.seed = 18, .shots = 8, .moved = {1, 6}});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording, {"SHOT_REJECTED"});
  EXPECT_THAT(ShotsNamed(result, "SHOT_REJECTED"), ElementsAre(1, 6));
}

TEST(Boards, ThatAreAbsentFromAShotAreNamed) {
  const sim::Recording recording =
      RecordBoardPair({.seed = 19, .guide = Guide::kNominal, .shots = 7, .absent = {4}});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording, {"TARGET_NOT_FOUND"});
  EXPECT_THAT(ShotsNamed(result, "TARGET_NOT_FOUND"), ElementsAre(4));
}

TEST(Boards, ThatAreTooFarAwayAreToBeBroughtCloser) {
  const sim::Recording recording = RecordBoardPair(
      {.seed = 20, .lidar = SparseLidar(), .near_m = 2, .far_m = 3, .distant = {2}});
  const Result result = Calibrate(recording.job);
  SCOPED_TRACE(Summary(result));
  ExpectAccurate(result, recording, 0.05, 1);
  EXPECT_THAT(ShotsNamed(result, "TARGET_NOT_FOUND"), ElementsAre(2));
  const std::string message = FindingFor(result, "TARGET_NOT_FOUND").message;
  EXPECT_THAT(message, HasSubstr("closer"));
  EXPECT_NEAR(NumberAfter(message, "it is about"), 6, 0.5);
}

// The result's shifts are linearised and keep the weights, so a third is allowed for that.
TEST(Boards, ReportWhatLeavingOutEachShotWouldDo) {
  sim::Recording recording = RecordBoardPair({.seed = 21});
  recording.job.scene = false;  // With a shot fewer, other shots' surroundings would be matched.
  const SensorResult all = Calibrate(recording.job).sensors.at(1);
  const LeaveOneOut& stated = all.leave_one_out.value();
  ASSERT_EQ(stated.shifts.size(), recording.job.shots.size());
  for (const LeaveOneOut::Shift& shift : stated.shifts) {
    Job job = recording.job;
    job.shots.erase(job.shots.begin() + shift.shot - 1);
    const Vector6 real =
        Difference(Calibrate(job).sensors.at(1).reference_from_sensor, all.reference_from_sensor);
    EXPECT_NEAR(shift.translation_m, real.head<3>().norm(), stated.translation_m / 3) << shift.shot;
    EXPECT_NEAR(shift.rotation_rad, real.tail<3>().norm(), stated.rotation_rad / 3) << shift.shot;
  }
}

}  // namespace
}  // namespace boresight
