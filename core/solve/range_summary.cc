#include "core/solve/range_summary.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr double kLeastNoiseM = 0.001;
// Colour and incidence shift all the ranges of a face alike, which the residuals cannot reveal.
constexpr double kFaceSigmaM = 0.002;
constexpr double kHuberSigmas = 2.5;

struct Mean {
  double sum = 0;
  double count = 0;

  void Add(double value) {
    sum += value;
    ++count;
  }
};

// The between-groups mean square of an analysis of variance. `fitted` is the number of degrees of
// freedom that the fit has used up.
template <typename Key>
double BetweenGroups(const std::map<Key, Mean>& groups, double fitted) {
  double sum = 0;
  for (const auto& [key, group] : groups) sum += Square(group.sum) / group.count;
  return sum / std::max(static_cast<double>(groups.size()) - fitted, 1.0);
}

struct Noise {
  double point_m = 0;
  double line_m = 0;
  double inflation = 1;  // Of the points' variance.
};

// Splits the residuals' scatter into noise for each point and an offset for each scan line.
Noise EstimateNoise(const Evidence& evidence, const std::vector<double>& residuals) {
  const std::vector<RangeOnPlane>& ranges = evidence.ranges;
  std::map<int, Mean> lines;
  for (size_t i = 0; i < ranges.size(); ++i) {
    if (ranges[i].line >= 0) lines[ranges[i].line].Add(residuals[i]);
  }
  std::vector<double> within = residuals;
  for (size_t i = 0; i < ranges.size(); ++i) {
    if (ranges[i].line >= 0) within[i] -= lines[ranges[i].line].sum / lines[ranges[i].line].count;
  }
  const auto count = static_cast<double>(ranges.size());
  const double kept = std::max(count - static_cast<double>(lines.size()) - 4, 1.0) / count;
  Noise noise;
  noise.point_m =
      std::max({RobustSigma(within) / std::sqrt(kept), evidence.min_range_noise_m, kLeastNoiseM});
  const double excess = BetweenGroups(lines, 2) - Square(noise.point_m);
  noise.line_m = std::sqrt(std::max(excess, 0.0) * static_cast<double>(lines.size()) / count);

  // The points in a patch of a face share an error where the face bulges, or where merged frames
  // repeat the same error.
  constexpr double kPatchesAcross = 5;
  const Matrix3 view = RotationWithZ(ranges.front().ray).transpose();
  Eigen::AlignedBox2d span;
  for (const RangeOnPlane& range : ranges) span.extend((view * range.ray).head<2>().eval());
  std::map<std::tuple<int, int, int>, Mean> patches;
  for (size_t i = 0; i < ranges.size(); ++i) {
    const Vector2 cell = ((view * ranges[i].ray).head<2>() - span.min()) * kPatchesAcross /
                         (span.sizes().maxCoeff() + 1e-9);
    patches[{ranges[i].plane, static_cast<int>(cell.x()), static_cast<int>(cell.y())}].Add(
        within[i]);
  }
  noise.inflation = std::max(BetweenGroups(patches, 6) / Square(noise.point_m), 1.0);
  return noise;
}

// The effect on each range of a board's bow, which is a nuisance parameter. A bow of a few
// millimetres looks like a range offset of ten centimetres, and is the same in every shot. So its
// prior is very wide, and its size is left to the data.
std::vector<double> Bows(const Evidence& evidence) {
  constexpr double kDepthM = 0.1;
  std::vector<double> bows(evidence.ranges.size());
  if (!evidence.may_bow) return bows;
  Vector3 middle = Vector3::Zero();
  for (const RangeOnPlane& range : evidence.ranges)
    middle += range.ray / static_cast<double>(bows.size());
  double mean = 1e-12;
  for (size_t i = 0; i < bows.size(); ++i) {
    bows[i] = (evidence.ranges[i].ray - middle).squaredNorm();
    mean += bows[i] / static_cast<double>(bows.size());
  }
  for (double& bow : bows) bow = kDepthM * (bow / mean - 1);
  return bows;
}

}  // namespace

std::vector<double> RangeResiduals(const Evidence& evidence, const Pose& sensor_from_target) {
  std::vector<Plane> planes;
  for (const Plane& plane : evidence.planes) planes.push_back(Transform(sensor_from_target, plane));
  std::vector<double> residuals;
  for (const RangeOnPlane& range : evidence.ranges) {
    const Plane& plane = planes[range.plane];
    residuals.push_back(range.range_m - plane.offset_m / plane.normal.dot(range.ray));
  }
  return residuals;
}

RangeSummary SummariseRanges(const Evidence& evidence, const Pose& sensor_from_target) {
  RangeSummary summary;
  if (evidence.ranges.empty()) return summary;
  for (const Plane& in_target : evidence.planes) {
    const Plane plane = Transform(sensor_from_target, in_target);
    summary.fitted_planes.emplace_back(plane.normal / plane.offset_m);
  }
  const std::vector<double> residuals = RangeResiduals(evidence, sensor_from_target);
  const Noise noise = EstimateNoise(evidence, residuals);
  summary.noise_m = std::hypot(noise.point_m, noise.line_m);

  // Normal equations over x, the constant, and then the shared errors of each face, each line
  // and the bow.
  const int faces = static_cast<int>(evidence.planes.size());
  const int size = 3 * faces + 2;
  const std::vector<double> bows_m = Bows(evidence);
  const int shared = faces + 3 + std::ranges::max(evidence.ranges, {}, &RangeOnPlane::line).line;
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size + 1 + shared, size + 1 + shared);
  for (size_t i = 0; i < residuals.size(); ++i) {
    const RangeOnPlane& range = evidence.ranges[i];
    const double fitted_m = range.range_m - residuals[i];
    const Vector3 per_plane = Square(fitted_m) * range.ray;
    const std::array<std::pair<int, double>, 9> row = {
        {{3 * range.plane, per_plane.x()},
         {3 * range.plane + 1, per_plane.y()},
         {3 * range.plane + 2, per_plane.z()},
         {size - 2, -1},
         {size - 1, -1 / fitted_m},
         {size, residuals[i]},
         {size + 1 + range.plane, kFaceSigmaM},
         {size + 2 + faces + range.line, noise.line_m},
         {size + shared, bows_m[i]}}};
    const double huber =
        kHuberSigmas / std::max(std::abs(residuals[i]) / summary.noise_m, kHuberSigmas);
    const double weight = huber / (Square(noise.point_m) * noise.inflation);
    for (const auto& [j, a] : row) {
      for (const auto& [k, b] : row) normal(j, k) += weight * a * b;
    }
  }
  // Give the shared errors unit priors, and marginalise them by the Schur complement.
  normal.diagonal().tail(shared).array() += 1;
  const Eigen::MatrixXd coupling = normal.bottomLeftCorner(shared, size + 1);
  const Eigen::MatrixXd reduced =
      normal.topLeftCorner(size + 1, size + 1) -
      coupling.transpose().lazyProduct(
          CholeskySolve(Eigen::MatrixXd(normal.bottomRightCorner(shared, shared)), coupling));

  // Factor the information matrix into whitened residuals, dropping its null space.
  const EigenDecomposition eigen = DecomposeSymmetric(reduced.topLeftCorner(size, size));
  const auto rank = (eigen.values.array() > 1e-11 * eigen.values[size - 1]).count();
  const Eigen::VectorXd roots = eigen.values.tail(rank).cwiseSqrt();
  const Eigen::MatrixXd basis = eigen.vectors.rightCols(rank).transpose();
  summary.whitened = roots.asDiagonal() * basis;
  summary.constant = (basis * reduced.col(size).head(size)).cwiseQuotient(roots);
  return summary;
}

}  // namespace boresight
