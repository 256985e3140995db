// Whole jobs of a scanner whose spots a camera sees, with no nominal pose.

#include "core/sim/laser_spots.h"

#include <gtest/gtest.h>

#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::RecordLaserSpots;
using sim::Scanner;
using SpotsCase = NamedScene<sim::LaserSpotsOptions>;

class SpotScene : public testing::TestWithParam<SpotsCase> {};

// Hundreds of spots, each good to a tenth of a pixel, leave about a millimetre.
TEST_P(SpotScene, Passes) {
  const sim::Recording recording = RecordLaserSpots(GetParam().options);
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording);
  ExpectAccurate(result, recording, 0.01, 0.2);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, SpotScene,
    testing::Values(
        SpotsCase{"Quiet", {.seed = 1}},
        SpotsCase{"MeldedAndClipped",
                  {.seed = 2,
                   .lidar = Scanner({Radians(15), Radians(0.6)}),
                   .spot_sigma_px = 1.6,
                   .brightness = 300}},
        SpotsCase{"WallsBehind", {.seed = 3, .walls = true}},
        SpotsCase{"FourLayers",
                  {.seed = 4, .lidar = Scanner({Radians(18), Radians(1.5), 4, Radians(1.6)})}},
        SpotsCase{"Fisheye", {.seed = 5, .lens = sim::SmallFisheyeLens()}},
        SpotsCase{"FisheyeWithAPoorFirstPose", {.seed = 2, .lens = sim::SmallFisheyeLens()}},
        SpotsCase{"RayTable", {.seed = 6, .lens = sim::SmallFisheyeLens(), .pupil_shift_m = 0.15}}),
    kSceneName);

// A mirrored sweep looks just the same.
TEST(SpotsJob, PassesUpsideDownOnceANominalPoseSaysSo) {
  sim::Recording recording = RecordLaserSpots({.seed = 7, .lidar_rpy_rad = {Radians(180), 0, 0}});
  EXPECT_THAT(Reasons(Calibrate(recording.job)), testing::ElementsAre("MIRRORED"));
  recording.job.sensors[1].nominal = recording.truth.at("camera");
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording);
  ExpectAccurate(result, recording, 0.01, 0.2);
}

// Taking the ranges for the truth would shorten the baseline by their variance over that of the
// cardboard's distance, which is 15% or 45 mm.
TEST(SpotsJob, IsUnbiasedByHalfAMetreOfRangeNoise) {
  const sim::Recording recording =
      RecordLaserSpots({.seed = 8,
                        .frames = 60,
                        .lidar = Scanner({Radians(20), Radians(1)}, 0.5),
                        .near_m = 2,
                        .far_m = 5.5});
  const Result result = Calibrate(recording.job);
  ExpectSolved(result, recording, 0.03, 0.5);
  EXPECT_NEAR(result.sensors.at(1).reference_from_sensor.translation().norm(),
              recording.truth.at("camera").translation().norm(), 0.02);
  EXPECT_NEAR(result.sensors.at(0).range_noise_m.value_or(0), 0.5, 0.05);
}

TEST(SpotsJob, FailsWithNoSpotsButALampAndHotPixels) {
  const Result result = Calibrate(RecordLaserSpots({.seed = 9, .frames = 12, .brightness = 0}).job);
  EXPECT_EQ(result.verdict, Verdict::kFail);
  EXPECT_THAT(FindingFor(result, "TARGET_NOT_FOUND").message,
              testing::HasSubstr("Darken the room"));
}

}  // namespace
}  // namespace boresight
