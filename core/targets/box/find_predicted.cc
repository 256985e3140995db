#include "core/targets/box/find_predicted.h"

#include <algorithm>
#include <cmath>

#include "core/features/image_edge.h"
#include "core/geometry/statistics.h"

namespace boresight::box {
namespace {

// With no clicks to vouch for it, a box needs more than half of its edges' length in plain sight.
constexpr size_t kLeastClearEdges = 6;
constexpr double kLeastClearSupport = 0.5;
constexpr double kMostPredictedShapeCost = 16;
constexpr double kSureSupport = 0.8;  // Nothing else in its place could do much better.
// What the prediction itself may be off by, coming from few or noisy returns.
constexpr double kPredictionSlackRad = Radians(6);
constexpr double kPredictionSlack = 0.04;

// For proportions that differ from the stated ones. A small image gives them less surely.
double ShapeCost(const CuboidFit& lock, const Vector3& size_m) {
  const Eigen::Array3d log_ratios = (lock.cuboid.size_m.array() / size_m.array()).log();
  const double px_per_m =
      lock.edges.front().units_per_rad / lock.cuboid.sensor_from_box.translation().norm();
  const Eigen::Array3d sigmas = 0.008 + 1 / (px_per_m * size_m.array());
  return ((log_ratios - log_ratios.mean()) / sigmas).square().sum();
}

bool Overlap(const Cuboid& a, const Cuboid& b, const Vector3& size_m) {
  return a.sensor_from_box.translation()
             .normalized()
             .cross(b.sensor_from_box.translation())
             .norm() < size_m.minCoeff() / 2;
}

size_t EdgesThatEnd(const Image& image, const Camera& camera, const CuboidFit& lock,
                    const Vector3& stated_m) {
  return std::ranges::count_if(lock.edges, [&](const RaysOnEdge& edge) {
    const Vector3 scale = lock.cuboid.size_m.cwiseQuotient(stated_m);
    const Vector3 start = lock.cuboid.sensor_from_box * scale.cwiseProduct(edge.start_m).eval();
    const Vector3 end = lock.cuboid.sensor_from_box * scale.cwiseProduct(edge.end_m).eval();
    return !RunsOnPastBothEnds(image, camera, start, end);
  });
}

bool WithinSlack(const CuboidFit& lock, const Prediction& prediction) {
  const Pose& expected = prediction.cuboid.sensor_from_box;
  const Pose found = StatedPose(lock.cuboid, prediction.cuboid.size_m);
  // The camera's position as the box sees it does not depend on which way the camera points.
  const double moved_m = (found.inverse().translation() - expected.inverse().translation()).norm();
  const double range_m = expected.translation().norm();
  return Difference(found, expected).tail<3>().norm() <
             prediction.slack_rad + kPredictionSlackRad &&
         moved_m < prediction.slack_m + kPredictionSlackRad * range_m &&
         std::abs(found.translation().norm() - range_m) <
             prediction.slack_m + kPredictionSlack * range_m;
}

}  // namespace

bool IsClearlyABox(const Image& image, const Camera& camera, const CuboidFit& lock,
                   const Vector3& size_m, double most_shape_cost) {
  return lock.edges.size() >= kLeastClearEdges && lock.support >= kLeastClearSupport &&
         ShapeCost(lock, size_m) < most_shape_cost &&
         EdgesThatEnd(image, camera, lock, size_m) >= kLeastClearEdges - 1;
}

std::vector<CuboidFit> BestInEachPlace(std::vector<CuboidFit> locks, const Vector3& size_m) {
  std::ranges::stable_sort(locks, {}, [&](const CuboidFit& lock) {
    return 0.01 * ShapeCost(lock, size_m) - lock.support;
  });
  std::vector<CuboidFit> distinct;
  for (const CuboidFit& lock : locks) {
    const auto overlaps = [&](const CuboidFit& other) {
      return Overlap(lock.cuboid, other.cuboid, size_m);
    };
    if (std::ranges::none_of(distinct, overlaps)) distinct.push_back(lock);
  }
  return distinct;
}

std::vector<CuboidFit> FindPredicted(const Image& image, const Camera& camera,
                                     const Prediction& prediction) {
  const Vector3& size_m = prediction.cuboid.size_m;
  std::vector<CuboidFit> locks;
  for (const OutlineMatch& match : SearchOutline(image, camera, prediction)) {
    const auto settles = [&](const CuboidFit& lock) {
      return lock.support > kSureSupport && ShapeCost(lock, size_m) < kMostPredictedShapeCost / 4 &&
             Overlap(match.cuboid, lock.cuboid, size_m);
    };
    if (std::ranges::any_of(locks, settles)) continue;
    CuboidFit lock = FitCuboidToEdges(image, camera, size_m, match.cuboid, {}, match.reach_px);
    if (WithinSlack(lock, prediction) &&
        IsClearlyABox(image, camera, lock, size_m, kMostPredictedShapeCost))
      locks.push_back(std::move(lock));
  }
  return BestInEachPlace(std::move(locks), size_m);
}

Hypothesis CuboidHypothesis(const CuboidFit& lock, const Vector3& locked_m,
                            const Matrix3& locked_from_target, const Vector3& size_m) {
  const Vector3 along_lock_m = locked_from_target.cwiseAbs() * size_m;
  Hypothesis hypothesis;
  hypothesis.sensor_from_target =
      StatedPose(lock.cuboid, along_lock_m) * MakePose(locked_from_target, Vector3::Zero());
  hypothesis.cost = ShapeCost(lock, along_lock_m) + 8 * Square(1 - lock.support);
  hypothesis.evidence.edges = lock.edges;
  hypothesis.evidence =
      Turned(Resized(hypothesis.evidence, locked_m, along_lock_m), locked_from_target.transpose());
  return hypothesis;
}

}  // namespace boresight::box
