#include <gtest/gtest.h>

#include "core/sim/box_pair.h"
#include "core/sim/control_field.h"
#include "core/sim/point_pairs.h"
#include "core/sim/recorder.h"
#include "tests/core/technician.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using testing::AllOf;
using testing::Each;
using testing::Gt;
using testing::HasSubstr;
using testing::Lt;

TEST(Advice, ReachesTheToleranceSoonerThanChanceAndAsItForetold) {
  constexpr int kMostShots = 8;
  int more_as_advised = 0;
  int more_at_random = 0;
  for (uint32_t seed = 1; seed <= 4; ++seed) {
    const sim::BayOptions options{
        .seed = seed, .rig = {{sim::ScanPattern::kSpinning16, 0.02}}, .board = sim::Diamond()};
    const Visit advised = ShootUntilItPasses(options, 1, kMostShots, /*advised=*/true);
    ExpectPass(advised.result, advised.recording);
    EXPECT_TRUE(advised.result.advice.empty());
    ASSERT_FALSE(advised.stated_over_foretold.empty());
    EXPECT_THAT(advised.stated_over_foretold, Each(AllOf(Gt(0.6), Lt(1.6))));
    more_as_advised += advised.shots - 1;
    more_at_random += ShootUntilItPasses(options, 1, kMostShots, /*advised=*/false).shots - 1;
  }
  EXPECT_LT(1.5 * more_as_advised, more_at_random);
}

// Shots are ranked by a few sensors, but the promise is of the worst of all.
TEST(Advice, PromisesMoreOfEverySensorOfALargeRig) {
  sim::Recorder recorder(1);
  recorder.AddLidar("lidar", {}, {0, 0, 1.45}, Vector3::Zero());
  for (int i = 0; i < 14; ++i) {
    recorder.AddCamera("camera" + std::to_string(i), sim::SmallPinholeLens(),
                       {0.15, 0.25 - 0.04 * i, 1.3}, Vector3::Zero());
  }
  const Vector3 size_m(0.75, 0.55, 0.4);
  sim::Random& random = recorder.random;
  recorder.Shoot(
      {sim::Cardboard(random, sim::CornerTowards(random, {2.8, 0, 1.3}, {0, 0, 1.4}), size_m)});
  recorder.GiveNominals(0.1, Radians(2));
  Job& job = recorder.recording.job;
  job.boxes = {{"box", size_m}};
  job.scene = false;
  job.tolerance = {0.002, Radians(0.02)};

  const Result result = Calibrate(job, {}, Detail::kNoPictures);
  ASSERT_EQ(result.sensors.size(), 15);
  ASSERT_FALSE(result.advice.empty()) << Summary(result);
  double best_now_rad = HUGE_VAL;
  for (size_t i = 1; i < result.sensors.size(); ++i)
    best_now_rad = std::min(best_now_rad, result.sensors[i].rotation_95_rad);
  EXPECT_LT(result.advice.back().rotation_95_rad, 0.75 * best_now_rad);
}

// Upright boards leave a scanner's height free.
TEST(Advice, LeansTheBoardForAScannerAndItsWordsAreItsPose) {
  sim::BoardPairOptions options = sim::ScannerAndChessboard(1, 6);
  options.upright = true;
  const sim::Recording recording = sim::RecordBoardPair(options);
  const Result result = Calibrate(recording.job);
  ASSERT_FALSE(result.advice.empty()) << Summary(result);
  const Advice& first = result.advice.front();
  EXPECT_THAT(FindingFor(result, "TOO_UNCERTAIN").message, HasSubstr(first.message));
  EXPECT_LT(result.advice.back().translation_95_m, result.sensors.back().translation_95_m / 3);

  for (const Advice& advice : result.advice) {
    SCOPED_TRACE(advice.message);
    const auto says = [&](const char* words) {
      return advice.message.find(words) != std::string::npos;
    };
    const Pose seen =
        result.sensors.back().reference_from_sensor.inverse() * advice.reference_from_target;
    const Vector3 ray = seen.translation().normalized();
    const Vector3 facing = seen.linear().col(2);
    EXPECT_NEAR(std::hypot(seen.translation().x(), seen.translation().z()),
                NumberAfter(advice.message, "about"), 0.05);
    EXPECT_EQ(says("to its left"), ray.x() < -0.1);
    EXPECT_EQ(says("to its right"), ray.x() > 0.1);
    EXPECT_EQ(says("leaning 35 degrees back"), facing.y() < -0.3);
    EXPECT_EQ(says("leaning 35 degrees forward"), facing.y() > 0.3);
    EXPECT_EQ(says("to the right of it"), ray.cross(facing).y() > 0.3);
    EXPECT_EQ(says("to the left of it"), ray.cross(facing).y() < -0.3);
  }
}

TEST(Advice, SaysWhereToStandInAFieldAndHowFarAwayToPickPoints) {
  sim::Recording pairs = sim::RecordPointPairs({});
  pairs.job.tolerance.translation_m = 0.002;
  for (const auto& [job, words] : {std::pair(sim::RecordControlField({}).job, "as in shot 1, but"),
                                   {pairs.job, "points of"}}) {
    const Result result = Calibrate(job);
    ASSERT_FALSE(result.advice.empty()) << Summary(result);
    EXPECT_THAT(result.advice[0].message, HasSubstr(words));
    double radius_m = result.sensors.back().translation_95_m;
    for (const Advice& advice : result.advice) {
      EXPECT_LT(advice.translation_95_m, radius_m);
      radius_m = advice.translation_95_m;
    }
  }
}

TEST(Advice, IsNotGivenWhenTheJobMisstatesSomething) {
  sim::Recording recording = sim::RecordBoxPair({.pattern = sim::ScanPattern::kSpinning16});
  recording.job.tolerance.translation_m = 0.01;
  EXPECT_FALSE(Calibrate(recording.job).advice.empty());
  recording.job.boxes[0].size_m *= 1.15;
  const Result result = Calibrate(recording.job);
  EXPECT_THAT(Reasons(result), testing::Contains("TARGET_SIZE_MISMATCH"));
  EXPECT_TRUE(result.advice.empty());
}

}  // namespace
}  // namespace boresight
