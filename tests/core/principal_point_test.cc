// A stated principal point that is wrong turns the pose, and leaves the residuals almost as small.

#include <gtest/gtest.h>

#include "core/sim/box_pair.h"
#include "core/sim/laser_spots.h"
#include "core/sim/surroundings.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using testing::Contains;

Intrinsics& LensOf(sim::Recording& recording) {
  return std::ranges::find(recording.job.sensors, "camera", &Sensor::name)->intrinsics.value();
}

using CentreCase = NamedScene<sim::Recording (*)()>;

class PrincipalPoint : public testing::TestWithParam<CentreCase> {};

TEST_P(PrincipalPoint, IsSuspectedOnlyIfItIsWrong) {
  sim::Recording recording = GetParam().options();
  ASSERT_EQ(Calibrate(recording.job, {}, Detail::kNumbersOnly).verdict, Verdict::kPass);

  const double true_cx = LensOf(recording).cx;
  LensOf(recording).cx += 14;
  const Result result = Calibrate(recording.job, {}, Detail::kNumbersOnly);
  SCOPED_TRACE(Summary(result));
  EXPECT_EQ(result.verdict, Verdict::kReview);
  ASSERT_THAT(Reasons(result), Contains("INTRINSICS_MISMATCH"));
  EXPECT_NEAR(NumberAfter(Summary(result), "a cx of"), true_cx, 7);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, PrincipalPoint,
    testing::Values(
        CentreCase{"ThreeShotsOfABox", [] { return sim::RecordBoxPair({.shots = 3}); }},
        CentreCase{"LaserSpots",
                   [] { return sim::RecordLaserSpots({.lens = sim::SmallFisheyeLens()}); }},
        CentreCase{"SurroundingsAlone", [] { return sim::RecordSurroundings({.shots = 4}); }}),
    kSceneName);

TEST(PrincipalPointOnTrust, HasASigmaThatCoversWhatTheDataMiss) {
  const sim::Recording recording = sim::RecordBoxPair();
  const Result result = Calibrate(recording.job);
  ASSERT_EQ(result.verdict, Verdict::kPass);
  const auto centre = std::ranges::find(result.assumptions, "PRINCIPAL_POINT", &Assumption::name);
  ASSERT_NE(centre, result.assumptions.end());

  sim::Recording shifted = recording;
  LensOf(shifted).cx += 5 * centre->sigma.value() * LensOf(shifted).fx;
  EXPECT_EQ(Calibrate(shifted.job).verdict, Verdict::kReview);
}

}  // namespace
}  // namespace boresight
