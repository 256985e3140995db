// Whole jobs of one range sensor, one camera and checkerboards, with no hints.

#include <gtest/gtest.h>

#include "core/sim/board_pair.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::Chessboard;
using sim::RecordBoardPair;
using testing::HasSubstr;
using CheckerboardCase = NamedScene<sim::BoardPairOptions>;

BoardTarget OffCentre() {
  BoardTarget board = Chessboard(0.1);
  board.checkerboard->offset_m = {0.06, -0.04};
  return board;
}

BoardTarget SmallChessboard() {
  return {"small", {}, Vector2(0.76, 0.54), Checkerboard{{5, 3}, 0.11}};
}

sim::Recording RecordChessboard(uint32_t seed) {
  return RecordBoardPair({.seed = seed, .boards = {Chessboard()}});
}

class CheckerboardPair : public testing::TestWithParam<CheckerboardCase> {};

TEST_P(CheckerboardPair, Passes) {
  const sim::Recording recording = RecordBoardPair(GetParam().options);
  ExpectPass(Calibrate(recording.job), recording);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, CheckerboardPair,
    testing::Values(
        CheckerboardCase{"WithAnOutline", {.seed = 1, .boards = {Chessboard()}}},
        CheckerboardCase{"WithNoBorder", {.seed = 2, .boards = {Chessboard(0)}}},
        CheckerboardCase{"OffCentre", {.seed = 3, .boards = {OffCentre()}}},
        CheckerboardCase{
            "TwoInEachShot",
            {.seed = 4, .boards = {Chessboard(), SmallChessboard()}, .shots = 4, .near_m = 2.8}},
        CheckerboardCase{"SilentBlackSquares",
                         {.seed = 5, .boards = {Chessboard()}, .silent_black = true}},
        CheckerboardCase{
            "SolidState",
            {.seed = 6, .boards = {Chessboard()}, .lidar = {sim::ScanPattern::kSolidState, 0.01}}}),
    kSceneName);

TEST(Checkerboards, NeedNoOutline) {
  sim::Recording recording = RecordChessboard(7);
  recording.job.boards[0].size_m.reset();
  ExpectPass(Calibrate(recording.job), recording);
}

TEST(Checkerboards, NeedNoOutlineWhenOffCentre) {
  sim::Recording recording = RecordBoardPair({.seed = 8, .boards = {OffCentre()}});
  recording.job.boards[0].size_m.reset();
  recording.job.boards[0].checkerboard->offset_m.setZero();
  ExpectPass(Calibrate(recording.job), recording);
}

// It may be solved in spite of the job, or be objected to.
TEST(Checkerboards, WronglyStatedAsCentredDoNotPassWithAWrongPose) {
  sim::Recording recording = RecordBoardPair({.seed = 9, .boards = {OffCentre()}});
  recording.job.boards[0].checkerboard->offset_m.setZero();
  const Result result = Calibrate(recording.job);
  if (result.verdict == Verdict::kPass) {
    ExpectAccurate(result, recording, 0.03, 0.5);
  } else {
    EXPECT_THAT(Summary(result), HasSubstr("offset_m"));
  }
}

TEST(Checkerboards, ThatAreMiscountedAreCounted) {
  sim::Recording recording = RecordBoardPair({.seed = 10, .boards = {Chessboard()}, .shots = 2});
  recording.job.boards[0].checkerboard->inner_corners = {8, 6};
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kFail);
  EXPECT_THAT(Summary(result), HasSubstr("7 x 5 inner corners, not 8 x 6"));
}

TEST(Checkerboards, ShowAWrongFocalLength) {
  sim::Recording recording = RecordChessboard(11);
  recording.job.sensors[1].intrinsics->fx *= 1.04;
  recording.job.sensors[1].intrinsics->fy *= 1.04;
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  const double true_px = sim::SmallPinholeLens().fx;
  EXPECT_NEAR(NumberAfter(FindingFor(result, "INTRINSICS_MISMATCH").message, "an fx of"), true_px,
              0.01 * true_px)
      << Summary(result);
}

TEST(Checkerboards, ShowAWrongSquareSize) {
  sim::Recording recording = RecordChessboard(12);
  recording.job.boards[0].checkerboard->square_m = 0.104;
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_NEAR(NumberAfter(FindingFor(result, "TARGET_SIZE_MISMATCH").message, "the data"), 0.1,
              0.001)
      << Summary(result);
}

TEST(Checkerboards, GiveIntrinsicsWithDistortion) {
  const Intrinsics lens = sim::SmallPinholeLens();
  sim::Recording recording = RecordBoardPair({.seed = 13, .boards = {Chessboard()}, .shots = 8});
  recording.job.sensors[1].intrinsics = {.width = lens.width, .height = lens.height};
  const Result result = Calibrate(recording.job);
  ExpectSolved(result, recording, 0.03, 1);
  const SensorResult& camera = result.sensors.at(1);
  EXPECT_TRUE(camera.intrinsics_estimated);
  EXPECT_NEAR(camera.intrinsics.value().fx, lens.fx, 0.01 * lens.fx);
  EXPECT_NEAR(camera.intrinsics.value().distortion.at(0), lens.distortion[0], 0.03);
  EXPECT_LT(ProbeErrorPx(camera, lens, recording.truth.at("camera")), 1.5);
}

// Each shot gives a line of about 70 returns, and so an offset to 1 mm and a slope to 0.3 degrees.
TEST(ScannerAndCheckerboard, AreSolved) {
  const sim::Recording recording = RecordBoardPair(sim::ScannerAndChessboard(14));
  ExpectSolved(Calibrate(recording.job), recording, 0.03, 1);
}

TEST(ScannerAndCheckerboard, AreSolvedUpsideDown) {
  sim::BoardPairOptions options = sim::ScannerAndChessboard(15);
  options.lidar_rpy_rad = {Radians(180), 0, 0.4};
  sim::Recording recording = RecordBoardPair(options);
  // A mirrored sweep looks just the same, so only a nominal pose makes it pass.
  const Result unconfirmed = Calibrate(recording.job);
  EXPECT_THAT(Reasons(unconfirmed), testing::Contains("MIRRORED"));
  ExpectAccurate(unconfirmed, recording, 0.03, 1);
  recording.job.sensors[1].nominal = recording.truth.at("camera");
  ExpectSolved(Calibrate(recording.job), recording, 0.03, 1);
}

TEST(ScannerAndCheckerboard, DoNotPassOnUprightBoardsAndNameTheAxis) {
  sim::BoardPairOptions options = sim::ScannerAndChessboard(16);
  options.upright = true;
  const Result result = Calibrate(RecordBoardPair(options).job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(FindingFor(result, "TOO_UNCERTAIN").message,
              testing::AllOf(HasSubstr("along the z axis"), HasSubstr("Tilt it")))
      << Summary(result);
}

}  // namespace
}  // namespace boresight
