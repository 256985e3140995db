// Whole jobs with coded boards, boards with holes, and prints on walls.

#include <gtest/gtest.h>

#include "core/formats/decode.h"
#include "core/sim/board_pair.h"
#include "core/sim/recorder.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::ScanPattern;
using CodedCase = NamedScene<sim::BoardPairOptions>;

sim::Lidar WithIntensity(ScanPattern pattern = ScanPattern::kSpinning64) {
  return sim::FlawedLidar(pattern);
}

class CodedPair : public testing::TestWithParam<CodedCase> {};

TEST_P(CodedPair, PassesWithNoHints) {
  const sim::Recording recording = sim::RecordBoardPair(GetParam().options);
  ExpectPass(Calibrate(recording.job), recording);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, CodedPair,
    testing::Values(
        CodedCase{"CharucoByItsOutline",
                  {.seed = 1, .boards = {sim::CharucoBoard()}, .near_m = 1.8, .far_m = 2.6}},
        CodedCase{"AprilGrid",
                  {.seed = 2,
                   .boards = {sim::AprilGridBoard()},
                   .shots = 4,
                   .lidar = WithIntensity(),
                   .near_m = 2,
                   .far_m = 2.6}},
        CodedCase{"OneTag", {.seed = 3, .boards = {sim::TagBoard()}, .lidar = WithIntensity()}},
        CodedCase{"HolesWithNoIntensity",
                  {.seed = 4,
                   .boards = {sim::HoledBoard()},
                   .shots = 4,
                   .lidar = {ScanPattern::kSpinning64, 0.01},
                   .near_m = 2,
                   .far_m = 2.8,
                   .upright = true}},
        CodedCase{"CharucoOnWallsWithSilentBlack",
                  {.seed = 5,
                   .boards = {sim::CharucoBoard()},
                   .shots = 4,
                   .lidar = WithIntensity(),
                   .near_m = 1.8,
                   .far_m = 2.6,
                   .silent_black = true,
                   .on_wall = {2, 3, 4}}},
        CodedCase{"CheckerboardOnWalls",
                  {.seed = 6,
                   .boards = {sim::Chessboard()},
                   .shots = 4,
                   .lidar = WithIntensity(),
                   .on_wall = {1, 2, 3, 4}}}),
    kSceneName);

TEST(PrintsOnWalls, GiveTheirPlanesWithNoIntensity) {
  const sim::Recording recording = sim::RecordBoardPair({.seed = 7,
                                                         .boards = {sim::Chessboard()},
                                                         .lidar = {ScanPattern::kSpinning64, 0.01},
                                                         .on_wall = {1, 2, 3, 4, 5, 6}});
  ExpectSolved(Calibrate(recording.job), recording, 0.03, 0.5);
}

TEST(CodedBoards, ShowAWrongSquareSize) {
  sim::Recording recording = sim::RecordBoardPair({.seed = 8,
                                                   .boards = {sim::CharucoBoard()},
                                                   .shots = 4,
                                                   .lidar = WithIntensity(),
                                                   .near_m = 1.8,
                                                   .far_m = 2.6});
  recording.job.boards[0].charuco->square_m = 0.145;
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_NEAR(NumberAfter(FindingFor(result, "TARGET_SIZE_MISMATCH").message, "the data"), 0.14,
              0.001)
      << Summary(result);
}

TEST(CodedBoards, LinkCamerasWithNoLidar) {
  sim::Recorder recorder(9);
  recorder.AddCamera("left", sim::SmallPinholeLens(), {0, 0.3, 1.4}, Vector3::Zero());
  recorder.AddCamera("right", sim::SmallFisheyeLens(), {0, -0.3, 1.4},
                     {Radians(180), 0, Radians(-25)});
  recorder.recording.job.boards = {sim::CharucoBoard(17)};
  for (const double turn : {-1, 0, 1}) {
    const Pose pose = PoseFromXyzRpy(
        {1.2, 0.2 * turn, 1.4}, {Radians(90) + 0.3 * turn, 0.2 * turn, Radians(-90) + 0.4 * turn});
    recorder.Shoot({sim::BoardAt(recorder.recording.job.boards[0], pose)});
  }
  ExpectPass(Calibrate(recorder.recording.job), recorder.recording, {"TARGET_SIZE_UNCHECKED"});
}

TEST(Holes, AreFoundInACloudThatIsCroppedThroughTheBoard) {
  sim::Recording recording = sim::RecordBoardPair({.seed = 10,
                                                   .boards = {sim::HoledBoard()},
                                                   .shots = 3,
                                                   .lidar = {ScanPattern::kSolidState, 0.01},
                                                   .near_m = 2.6,
                                                   .far_m = 3.2,
                                                   .upright = true});
  for (size_t shot = 0; shot < recording.job.shots.size(); ++shot) {
    Source& source = recording.job.shots[shot].at("lidar").sources.at(0);
    const PointCloud whole = DecodeCloud(source);
    const Eigen::AlignedBox3d crop_m(Vector3(-0.5, -0.36, -0.2), Vector3(1, 1, 0.2));
    PointCloud cropped;
    for (const Vector3& point : whole.points) {
      if (crop_m.contains(recording.reference_from_target[shot].inverse() * point))
        cropped.Add(point);
    }
    source = sim::AsFile("cropped" + std::to_string(shot), cropped);
  }
  ExpectSolved(Calibrate(recording.job), recording, 0.012, 0.3);
}

}  // namespace
}  // namespace boresight
