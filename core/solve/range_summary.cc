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
// Range walk varies with the range and the print, so each view has some of its own.
constexpr double kWalkSigmaM = 0.005;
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
  std::vector<RangeSummary::Line> lines = {};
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
  noise.lines.resize(evidence.lines.size());
  for (const auto& [line, mean] : lines) {
    if (line < std::ssize(noise.lines))
      noise.lines[line] = {mean.sum / mean.count, Square(noise.point_m) / mean.count};
  }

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

// The residuals less their regression on darkness, so that range walk is not taken for noise.
std::vector<double> WithoutWalk(const Evidence& evidence, std::vector<double> residuals) {
  Mean darkness;
  for (const RangeOnPlane& range : evidence.ranges) darkness.Add(range.darkness);
  if (darkness.sum == 0) return residuals;
  const auto centred = [&](size_t i) {
    return evidence.ranges[i].darkness - darkness.sum / darkness.count;
  };
  double products = 0;
  double squares = 1e-9;
  for (size_t i = 0; i < residuals.size(); ++i) {
    products += centred(i) * residuals[i];
    squares += Square(centred(i));
  }
  for (size_t i = 0; i < residuals.size(); ++i) residuals[i] -= centred(i) * products / squares;
  return residuals;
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

void RangeSummary::WidenNoise(double factor) {
  const double scale = 1 / std::sqrt(factor);
  const Eigen::Index rows = whitened.rows() - sensor_rows;
  whitened.bottomRows(rows) *= scale;
  constant.tail(rows) *= scale;
  if (per_walk.size() > 0) per_walk.tail(rows) *= scale;
  if (per_ring.size() > 0) per_ring.bottomRows(rows) *= scale;
}

RangeSummary SummariseRanges(const Evidence& evidence, const Pose& sensor_from_target,
                             const SharedErrors& of_sensor) {
  RangeSummary summary;
  if (evidence.ranges.empty()) return summary;
  for (const Plane& in_target : evidence.planes) {
    const Plane plane = Transform(sensor_from_target, in_target);
    summary.fitted_planes.emplace_back(plane.normal / plane.offset_m);
  }
  const std::vector<double> residuals = RangeResiduals(evidence, sensor_from_target);
  const std::vector<double> scatter = WithoutWalk(evidence, residuals);
  const Noise noise = EstimateNoise(evidence, scatter);
  summary.noise_m = std::hypot(noise.point_m, noise.line_m);
  summary.lines = noise.lines;

  // Normal equations over x, the walk, the rings, the constant, and then the errors that are this
  // view's own: of each face, each line, the walk and the bow.
  const int faces = static_cast<int>(evidence.planes.size());
  const int walk = 3 * faces + 2;
  std::vector<int> column_of_line;
  for (const int ring : of_sensor.ring_of_line) {
    column_of_line.push_back(ring < 0 ? -1 : walk + 1 + static_cast<int>(summary.rings.size()));
    if (ring >= 0) summary.rings.push_back(ring);
  }
  const int size = walk + 1 + static_cast<int>(summary.rings.size());
  const std::vector<double> bows_m = Bows(evidence);
  const int shared = faces + 4 + std::ranges::max(evidence.ranges, {}, &RangeOnPlane::line).line;
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size + 1 + shared, size + 1 + shared);
  for (size_t i = 0; i < residuals.size(); ++i) {
    const RangeOnPlane& range = evidence.ranges[i];
    const double fitted_m = range.range_m - residuals[i];
    const Vector3 per_plane = Square(fitted_m) * range.ray;
    const int ring = range.line < 0 || column_of_line.empty() ? -1 : column_of_line[range.line];
    const std::array<std::pair<int, double>, 12> row = {
        {{3 * range.plane, per_plane.x()},
         {3 * range.plane + 1, per_plane.y()},
         {3 * range.plane + 2, per_plane.z()},
         {walk - 2, -1},
         {walk - 1, -1 / fitted_m},
         {walk, of_sensor.dark_range_walk ? -range.darkness : 0},
         {std::max(ring, 0), ring < 0 ? 0 : -1},
         {size, residuals[i]},
         {size + 1 + range.plane, kFaceSigmaM},
         {size + 2 + faces + range.line,
          noise.line_m * (ring < 0 ? 1 : std::sqrt(1 - of_sensor.ring_share))},
         {size + shared - 1, kWalkSigmaM * range.darkness},
         {size + shared, bows_m[i]}}};
    const double huber =
        kHuberSigmas / std::max(std::abs(scatter[i]) / summary.noise_m, kHuberSigmas);
    const double weight = huber / (Square(noise.point_m) * noise.inflation);
    for (const auto& [j, a] : row) {
      if (a == 0) continue;
      for (const auto& [k, b] : row) normal(k, j) += weight * a * b;
    }
  }
  // Give the view's own errors unit priors, and marginalise them by the Schur complement.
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
  Eigen::MatrixXd whitened(rank, size + 1);
  whitened << roots.asDiagonal() * basis,
      (basis * reduced.col(size).head(size)).cwiseQuotient(roots);
  // Rotate the residuals so that the planes bear on the last few alone.
  const int plane_columns = evidence.may_bow ? 3 * faces : walk;
  if (rank > plane_columns && (of_sensor.dark_range_walk || !summary.rings.empty())) {
    const Eigen::MatrixXd of_planes = whitened.leftCols(plane_columns).colwise().normalized();
    const Eigen::MatrixXd turn =
        DecomposeSymmetric(of_planes.lazyProduct(of_planes.transpose())).vectors;
    whitened = turn.transpose().lazyProduct(whitened).eval();
    summary.sensor_rows = rank - plane_columns;
  }
  summary.whitened = whitened.leftCols(walk);
  if (of_sensor.dark_range_walk) summary.per_walk = whitened.col(walk);
  summary.per_ring = whitened.middleCols(walk + 1, size - walk - 1);
  summary.constant = whitened.col(size);
  return summary;
}

}  // namespace boresight
