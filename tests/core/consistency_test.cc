// The product's main claim: over many scenes, the stated covariance describes the true errors.

#include <gtest/gtest.h>

#include <functional>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/control_field.h"
#include "core/sim/point_pairs.h"
#include "core/sim/van.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

struct SceneFamily {
  std::function<sim::Recording(uint32_t seed)> record;
  uint32_t scenes;
  // The mean squared Mahalanobis error per axis (NEES / 6) that was measured. It would be 1 if
  // the simulator had every error that the priors allow for. It has no error of the tape measure,
  // the focal length or the range offset, so each family has its own figure below 1. The test
  // allows half to twice that figure, so sigmas that drift by 40% either way fail.
  double usual_nees;
};

class Covariances : public testing::TestWithParam<NamedScene<SceneFamily>> {};

TEST_P(Covariances, AreConsistentAcrossScenes) {
  const SceneFamily& family = GetParam().options;
  double nees = 0;
  int poses = 0;
  int outside_radii = 0;
  for (uint32_t seed = 1; seed <= family.scenes; ++seed) {
    const sim::Recording recording = family.record(seed);
    const Result result = Calibrate(recording.job, {}, Detail::kNumbersOnly);
    ASSERT_EQ(result.sensors.size(), recording.truth.size()) << "seed " << seed << "\n"
                                                             << Summary(result);
    for (const SensorResult& sensor : result.sensors) {
      if (sensor.name == result.reference) continue;
      const Vector6 error =
          Difference(recording.truth.at(sensor.name), sensor.reference_from_sensor);
      nees += error.dot(CholeskySolve(sensor.covariance, error)) / 6;
      outside_radii += error.head<3>().norm() > sensor.translation_95_m ? 1 : 0;
      outside_radii += error.tail<3>().norm() > sensor.rotation_95_rad ? 1 : 0;
      ++poses;
    }
  }
  nees /= poses;
  RecordProperty("nees", std::to_string(nees));
  EXPECT_GT(nees, family.usual_nees / 2);
  EXPECT_LT(nees, std::min(2 * family.usual_nees, 1.1));
  // Each pose has two radii, and one in twenty may be exceeded. This allows two sigmas more.
  const double expected = 0.05 * 2 * poses;
  EXPECT_LE(outside_radii, expected + 2 * std::sqrt(expected));
}

using Family = NamedScene<SceneFamily>;

INSTANTIATE_TEST_SUITE_P(
    Families, Covariances,
    testing::Values(
        Family{"Box", {[](uint32_t seed) { return sim::RecordBoxPair({.seed = seed}); }, 16, 0.34}},
        Family{"Van", {[](uint32_t seed) { return sim::RecordVan({.seed = seed}); }, 4, 0.32}},
        Family{"Diamond",
               {[](uint32_t seed) { return sim::RecordBoardPair({.seed = seed}); }, 10, 0.30}},
        Family{"Checkerboard",
               {[](uint32_t seed) {
                  return sim::RecordBoardPair({.seed = seed, .boards = {sim::Chessboard()}});
                },
                10, 0.49}},
        Family{"ControlField",
               {[](uint32_t seed) { return sim::RecordControlField({.seed = seed}); }, 40, 0.45}},
        Family{"PointPairs",
               {[](uint32_t seed) { return sim::RecordPointPairs({.seed = seed}); }, 60, 0.64}}),
    kSceneName);

}  // namespace
}  // namespace boresight
