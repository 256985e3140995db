// Captures that were mirrored, mispaired or exchanged are named as such, and nothing else is
// blamed.

#include <gtest/gtest.h>

#include "core/formats/decode.h"
#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/recorder.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

Result Solve(const Job& job) { return Calibrate(job, {}, Detail::kNumbersOnly); }

// As a driver does it. The intrinsics are then made from its images.
void MirrorImages(Job& job) {
  for (Shot& shot : job.shots) {
    Source& source = shot.at("camera").sources.front();
    Image image = DecodeImage(source);
    for (int y = 0; y < image.height; ++y) {
      uint8_t* row = &image.rgb[3L * y * image.width];
      for (int x = 0; x < image.width / 2; ++x)
        std::swap_ranges(row + 3 * x, row + 3 * x + 3, row + 3 * (image.width - 1 - x));
    }
    source = sim::AsFile(source.name, image);
  }
  Intrinsics& lens = job.sensors[1].intrinsics.value();
  lens.cx = lens.width - 1 - lens.cx;
  lens.distortion[3] *= -1;
}

void NegateY(Job& job) {
  for (Shot& shot : job.shots) {
    Source& source = shot.at(job.sensors[0].name).sources.front();
    PointCloud cloud = DecodeCloud(source);
    for (Vector3& point : cloud.points) point.y() *= -1;
    source = sim::AsFile(source.name, cloud);
  }
}

void ExpectOnly(const std::string& reason, const Result& result) {
  SCOPED_TRACE(Summary(result));
  EXPECT_NE(result.verdict, Verdict::kPass);
  ASSERT_FALSE(result.findings.empty());
  EXPECT_THAT(Reasons(result), Each(reason));
}

TEST(Mirrored, ImagesOfBoards) {
  for (const BoardTarget& board : {sim::Diamond(), sim::Chessboard()}) {
    Job job = sim::RecordBoardPair({.boards = {board}, .guide = sim::Guide::kNothing}).job;
    MirrorImages(job);
    const Result result = Solve(job);
    ExpectOnly("MIRRORED", result);
    EXPECT_THAT(result.findings.at(0).message, HasSubstr("the images of 'camera' are mirrored"));
  }
}

TEST(Mirrored, ImagesOfBoxes) {
  for (const int shots : {1, 3}) {
    Job job = sim::RecordBoxPair({.shots = shots, .clicks = 0}).job;
    MirrorImages(job);
    ExpectOnly("MIRRORED", Solve(job));
  }
}

TEST(Mirrored, CloudsThatAreLeftHanded) {
  Job job = sim::RecordBoardPair({.guide = sim::Guide::kClicks}).job;
  NegateY(job);
  const Result result = Solve(job);
  ExpectOnly("MIRRORED", result);
  EXPECT_THAT(result.findings.at(0).message, HasSubstr("the clouds of 'lidar' are left-handed"));
}

TEST(Mirrored, SweepsPassOnlyIfAPriorSaysThatTheScannerIsUpsideDown) {
  sim::Recording recording = sim::RecordBoardPair(sim::ScannerAndChessboard());
  NegateY(recording.job);
  ExpectOnly("MIRRORED", Solve(recording.job));

  Pose& truth = recording.truth.at("camera");
  truth = PoseFromXyzRpy(Vector3::Zero(), {Radians(180), 0, 0}) * truth;
  recording.job.sensors[1].nominal = truth;
  ExpectPass(Solve(recording.job), recording, {}, kWeakScene);
}

TEST(Mispaired, ShotsAreNamedWithTheirDirection) {
  const Job right = sim::RecordBoardPair({.boards = {sim::Chessboard()}, .shots = 8}).job;
  for (const auto& [lost_first, words] :
       {std::pair("camera", "one shot later"), {"lidar", "one shot earlier"}}) {
    Job job = right;
    job.shots.pop_back();
    for (size_t i = 0; i < job.shots.size(); ++i)
      job.shots[i][lost_first] = right.shots[i + 1].at(lost_first);
    const Result result = Solve(job);
    ExpectOnly("SHOTS_MISPAIRED", result);
    EXPECT_THAT(result.findings.at(0).message, HasSubstr(words));
  }
}

// Two cameras that look at one box. The first sensor is the reference.
Job TwoCameras(double apart_m, double toe_in_rad, double nominal_m, double nominal_rad,
               bool lidar_first = true) {
  sim::Recorder recorder(1);
  if (lidar_first) recorder.AddLidar("lidar", {}, {0, 0, 1.45}, Vector3::Zero());
  recorder.AddCamera("left", sim::PinholeLens(), {0.1, apart_m / 2, 1.3}, {0, 0, -toe_in_rad});
  recorder.AddCamera("right", sim::PinholeLens(), {0.1, -apart_m / 2, 1.3}, {0, 0, toe_in_rad});
  if (!lidar_first) recorder.AddLidar("lidar", {}, {0, 0, 1.45}, Vector3::Zero());
  const Vector3 size_m(0.75, 0.55, 0.4);
  recorder.recording.job.boxes = {{"box", size_m}};
  sim::Scene scene = sim::Hall(recorder.random, 5);
  scene.push_back(sim::Cardboard(
      recorder.random, sim::CornerTowards(recorder.random, {2.8, 0, 1.3}, {0, 0, 1.4}), size_m));
  recorder.Shoot(scene);
  recorder.GiveNominals(nominal_m, nominal_rad);
  return recorder.recording.job;
}

Job Swapped(Job job) {
  std::swap(job.shots[0].at("left"), job.shots[0].at("right"));
  return job;
}

TEST(Swapped, CamerasAreBothNamed) {
  const Result result = Solve(Swapped(TwoCameras(1, Radians(8), 0.05, Radians(2))));
  ExpectOnly("SENSORS_SWAPPED", result);
  std::vector<std::string> named;
  for (const Finding& finding : result.findings) named.push_back(finding.sensor);
  EXPECT_THAT(named, ElementsAre("left", "right"));
}

TEST(Swapped, AStereoPairIsToldApartByItsDrawing) {
  for (const bool lidar_is_reference : {true, false}) {
    SCOPED_TRACE(lidar_is_reference);
    const Job job = TwoCameras(0.08, 0, 0.005, Radians(0.5), lidar_is_reference);
    EXPECT_THAT(Solve(Swapped(job)).findings,
                testing::Contains(testing::Field(&Finding::reason, "SENSORS_SWAPPED")).Times(2));
    const Result sound = Solve(job);
    EXPECT_THAT(sound.findings,
                testing::Each(testing::Field(&Finding::reason, testing::Ne("SENSORS_SWAPPED"))));
    EXPECT_THAT(sound.assumptions,
                testing::Each(testing::Field(&Assumption::name, testing::Ne("OWN_FILES"))));
  }
}

TEST(Swapped, RoughNominalsLeaveAStereoPairOnTrust) {
  EXPECT_THAT(Solve(TwoCameras(0.04, 0, 0.1, Radians(2))).assumptions,
              testing::Contains(testing::Field(&Assumption::name, "OWN_FILES")));
}

}  // namespace
}  // namespace boresight
