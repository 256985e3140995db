#include "core/targets/box/find_predicted.h"

#include <algorithm>
#include <cmath>

#include "core/features/image_edge.h"
#include "core/geometry/statistics.h"
#include "core/targets/box/printed_edges.h"

namespace boresight::box {
namespace {

// With no clicks to confirm it, a box must have at least half of its edges' length clearly visible.
constexpr size_t kLeastClearEdges = 6;
constexpr double kLeastClearSupport = 0.5;
constexpr double kMostPredictedShapeCost = 16;
constexpr double kSureSupport = 0.8;  // No other fit in the same place could be much better.
// The error of the prediction itself, which may come from few or noisy returns.
constexpr double kPredictionSlackRad = Radians(6);
constexpr double kPredictionSlack = 0.04;

// A chi-squared for how far the proportions differ from the stated ones. Its sigmas are larger for
// a box that is small in the image.
double ShapeCost(const CuboidFit& fit, const Vector3& size_m) {
  const Eigen::Array3d log_ratios = (fit.cuboid.size_m.array() / size_m.array()).log();
  const double px_per_m =
      fit.edges.front().units_per_rad / fit.cuboid.sensor_from_box.translation().norm();
  const Eigen::Array3d sigmas = 0.008 + 1 / (px_per_m * size_m.array());
  return ((log_ratios - log_ratios.mean()) / sigmas).square().sum();
}

bool Overlap(const Cuboid& a, const Cuboid& b, const Vector3& size_m) {
  return a.sensor_from_box.translation()
             .normalized()
             .cross(b.sensor_from_box.translation())
             .norm() < size_m.minCoeff() / 2;
}

size_t EdgesThatEnd(const Image& image, const Camera& camera, const CuboidFit& fit,
                    const Vector3& stated_m) {
  return std::ranges::count_if(fit.edges, [&](const RaysOnEdge& edge) {
    const Vector3 scale = fit.cuboid.size_m.cwiseQuotient(stated_m);
    const Vector3 start = fit.cuboid.sensor_from_box * scale.cwiseProduct(edge.start_m).eval();
    const Vector3 end = fit.cuboid.sensor_from_box * scale.cwiseProduct(edge.end_m).eval();
    return !RunsOnPastBothEnds(image, camera, start, end);
  });
}

bool WithinSlack(const CuboidFit& fit, const Prediction& prediction) {
  const Pose& expected = prediction.cuboid.sensor_from_box;
  const Pose found = StatedPose(fit.cuboid, prediction.cuboid.size_m);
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

bool IsClearlyABox(const Image& image, const Camera& camera, const CuboidFit& fit,
                   const Vector3& size_m, double most_shape_cost) {
  return fit.edges.size() >= kLeastClearEdges && fit.support >= kLeastClearSupport &&
         ShapeCost(fit, size_m) < most_shape_cost &&
         EdgesThatEnd(image, camera, fit, size_m) >= kLeastClearEdges - 1;
}

std::vector<CuboidFit> BestInEachPlace(std::vector<CuboidFit> fits, const Vector3& size_m) {
  std::ranges::stable_sort(
      fits, {}, [&](const CuboidFit& fit) { return 0.01 * ShapeCost(fit, size_m) - fit.support; });
  std::vector<CuboidFit> distinct;
  for (const CuboidFit& fit : fits) {
    const auto overlaps = [&](const CuboidFit& other) {
      return Overlap(fit.cuboid, other.cuboid, size_m);
    };
    if (std::ranges::none_of(distinct, overlaps)) distinct.push_back(fit);
  }
  return distinct;
}

std::vector<CuboidFit> FindPredicted(const Image& image, const Camera& camera,
                                     const Prediction& prediction) {
  const Vector3& size_m = prediction.cuboid.size_m;
  std::vector<CuboidFit> fits;
  for (const OutlineMatch& match : SearchOutline(image, camera, prediction)) {
    const auto already_explains = [&](const CuboidFit& fit) {
      return fit.support > kSureSupport && ShapeCost(fit, size_m) < kMostPredictedShapeCost / 4 &&
             Overlap(match.cuboid, fit.cuboid, size_m);
    };
    if (std::ranges::any_of(fits, already_explains)) continue;
    CuboidFit fit = FitCuboidToEdges(image, camera, size_m, match.cuboid, {}, match.reach_px);
    fit = TellEdgesFromPrint(image, camera, size_m, fit);
    if (WithinSlack(fit, prediction) &&
        IsClearlyABox(image, camera, fit, size_m, kMostPredictedShapeCost))
      fits.push_back(std::move(fit));
  }
  return BestInEachPlace(std::move(fits), size_m);
}

Hypothesis CuboidHypothesis(const CuboidFit& fit, const Vector3& fitted_m,
                            const Matrix3& fitted_from_target, const Vector3& size_m) {
  const Vector3 along_fit_m = fitted_from_target.cwiseAbs() * size_m;
  Hypothesis hypothesis;
  hypothesis.sensor_from_target =
      StatedPose(fit.cuboid, along_fit_m) * MakePose(fitted_from_target, Vector3::Zero());
  hypothesis.cost = ShapeCost(fit, along_fit_m) + 8 * Square(1 - fit.support);
  hypothesis.evidence.edges = fit.edges;
  hypothesis.evidence =
      Turned(Resized(hypothesis.evidence, fitted_m, along_fit_m), fitted_from_target.transpose());
  return hypothesis;
}

}  // namespace boresight::box
