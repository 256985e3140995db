#include "core/features/cloud_edge.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/geometry/statistics.h"
#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

constexpr int kParts = 6;
constexpr double kEndMargin = 0.06;
constexpr int kOffsets = 192;
constexpr int kSlopes = 24;              // To either side.
constexpr double kCostOfWrongRay = 2.5;  // The log of the odds that a ray's outcome is right.

struct Sample {
  double along = 0;   // From -1/2 at the start to 1/2 at the end.
  double offset = 0;  // Outward, in units of `reach_rad`.
  Outcome outcome = Outcome::kHit;

  int Part() const { return static_cast<int>((along + 0.5) * kParts); }
};

// Drops the blocked rays, and those parts of the edge where no ray passes beside the target or many
// are blocked. The edge cannot be seen there: it rests on the floor, say, or is behind a chair.
void KeepOpenParts(std::vector<Sample>& samples) {
  std::array<std::array<int, 3>, kParts> counts = {};
  for (const Sample& sample : samples) ++counts[sample.Part()][static_cast<int>(sample.outcome)];
  std::erase_if(samples, [&](const Sample& sample) {
    const auto [hit, passed, blocked] = counts[sample.Part()];
    return sample.outcome == Outcome::kBlocked || passed == 0 || 8 * blocked > hit + passed;
  });
}

struct Posterior {
  Vector2 mean = Vector2::Zero();  // The offset at the middle, and the slope.
  Matrix2 covariance = Matrix2::Zero();
  int fewest_wrong = 0;
};

// The posterior over lines, where each misclassified ray costs a factor of exp(-kCostOfWrongRay).
BORESIGHT_WIDE_LOOPS Posterior LinePosterior(const std::vector<Sample>& samples) {
  constexpr double kCell = 2.0 / kOffsets;
  constexpr double kSlopeStep = 1.0 / kSlopes;
  const auto hits = std::ranges::count(samples, Outcome::kHit, &Sample::outcome);
  Eigen::ArrayXXi wrong = Eigen::ArrayXXi::Zero(kOffsets + 1, 2 * kSlopes + 1);
  wrong.row(0) = static_cast<int>(hits);
  // Each sample marks the offset at which it changes sides, and a running sum then gives the
  // counts. The inner loop is over slopes, so that successive increments do not depend on each
  // other.
  for (const Sample& sample : samples) {
    const int change = sample.outcome == Outcome::kHit ? -1 : 1;
    std::array<int, 2 * kSlopes + 1> cells;
#pragma omp simd
    for (int slope = 0; slope <= 2 * kSlopes; ++slope) {
      const double offset = sample.offset - (slope - kSlopes) * kSlopeStep * sample.along;
      cells[slope] = static_cast<int>(std::ceil((offset + 1) * (kOffsets / 2.0)));
    }
    for (int slope = 0; slope <= 2 * kSlopes; ++slope) {
      if (cells[slope] <= kOffsets) wrong(std::max(cells[slope], 0), slope) += change;
    }
  }
  for (int slope = 0; slope < wrong.cols(); ++slope)
    std::partial_sum(&wrong(0, slope), &wrong(kOffsets, slope) + 1, &wrong(0, slope));
  Posterior posterior;
  posterior.fewest_wrong = wrong.minCoeff();
  // A line's weight, indexed by how many more rays it misclassifies than the best line does. Lines
  // that are worse than the last entry are ignored.
  using Weights = Eigen::Array<double, 12, 1>;
  static const Weights weights = (-kCostOfWrongRay * Weights::LinSpaced(0, 11)).exp();
  double sum = 0;
  for (int slope = 0; slope < wrong.cols(); ++slope) {
    for (int cell = 0; cell <= kOffsets; ++cell) {
      const int more = wrong(cell, slope) - posterior.fewest_wrong;
      if (more >= weights.size()) continue;
      const Vector2 line(cell * kCell - 1, (slope - kSlopes) * kSlopeStep);
      sum += weights[more];
      posterior.mean += weights[more] * line;
      posterior.covariance += weights[more] * line * line.transpose();
    }
  }
  posterior.mean /= sum;
  posterior.covariance /= sum;
  posterior.covariance -= posterior.mean * posterior.mean.transpose();
  posterior.covariance.diagonal() += Vector2(Square(kCell), Square(kSlopeStep)) / 12;
  return posterior;
}

}  // namespace

std::optional<RaysOnEdge> FindCloudEdge(const std::vector<TracedRay>& rays, const Vector3& start,
                                        const Vector3& end, double outward, double reach_rad) {
  // In these coordinates, an edge that is straight in space is a straight line.
  Matrix3 frame;
  frame << end.normalized() - start.normalized(),
      outward * reach_rad * start.cross(end).normalized(),
      (end.normalized() + start.normalized()) / 2;
  const Matrix3 to_strip = frame.inverse();
  std::vector<Sample> samples;
  for (const auto& [ray, outcome] : rays) {
    const Vector2 place = (to_strip * ray).hnormalized();
    if (std::abs(place.x()) < 0.5 - kEndMargin && std::abs(place.y()) < 1.5) {
      samples.push_back({place.x(), place.y(), outcome});
    }
  }
  KeepOpenParts(samples);
  if (samples.size() < 6) return std::nullopt;

  const Posterior posterior = LinePosterior(samples);
  const bool bracketed =
      std::abs(posterior.mean.x()) + 3 * std::sqrt(posterior.covariance(0, 0)) < 1;
  if (!bracketed || 8 * posterior.fewest_wrong > std::ssize(samples)) return std::nullopt;

  const auto [first, last] = std::ranges::minmax(samples, {}, &Sample::along);
  // Summarise the line by two rays, at the Gauss points of the part that was observed.
  RaysOnEdge edge;
  Matrix2 blends;
  for (int i = 0; i < 2; ++i) {
    const double along = std::lerp(first.along, last.along, i == 0 ? 0.21 : 0.79);
    blends.row(i) << 1, along;
    edge.rays[i] = (frame * Vector3(along, blends.row(i) * posterior.mean, 1)).normalized();
  }
  edge.covariance = Square(reach_rad) * blends * posterior.covariance * blends.transpose();
  edge.outward = outward;
  return edge;
}

void AllowForAperture(const Pose& sensor_from_target, RaysOnEdge& edge) {
  const Vector3 start = sensor_from_target * edge.start_m;
  const Vector3 end = sensor_from_target * edge.end_m;
  edge.rays_per_aperture.fill(-edge.outward * start.cross(end).normalized() * 2 /
                              (start + end).norm());
}

}  // namespace boresight
