#include "core/targets/box/corner.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight::box {
namespace {

// How far a face moves outward at a point, as the corner shifts and turns about its apex.
Vector6 Outward(const Corner& corner, int face, const Vector3& point) {
  const Vector3 normal = -corner.axes.col(face);
  return (Vector6() << normal, (point - corner.apex).cross(normal)).finished();
}

// One Gauss-Newton step.
class Step {
 public:
  // Asks that row·delta be `gap_m`.
  void Add(const Vector6& row, double gap_m, double weight) {
    normal_.noalias() += weight * row * row.transpose();
    pull_ += weight * gap_m * row;
  }

  void Apply(Corner& corner) {
    // Slight damping holds whatever no point constrains, such as a face that does not show.
    normal_.diagonal().array() += 1e-5 * normal_.trace() + 1e-12;
    const Vector6 delta = normal_.llt().solve(pull_);
    corner.apex += delta.head<3>();
    corner.axes = RotationFromVector(delta.tail<3>()) * corner.axes;
  }

 private:
  Matrix6 normal_ = Matrix6::Zero();
  Vector6 pull_ = Vector6::Zero();
};

}  // namespace

bool Corner::Faces(int k) const {
  constexpr double kLeastCosine = 0.09;  // 85 degrees of incidence.
  return axes.col(k).dot(apex) > kLeastCosine * apex.norm();
}

std::optional<Corner::Entry> Corner::Trace(const Vector3& ray) const {
  const Vector3 inward = axes.transpose() * ray;
  const Vector3 depth_m = axes.transpose() * apex;
  Entry entry{-1, 0, Vector3::Zero()};
  for (int k = 0; k < 3; ++k) {
    if (!has_face[k]) continue;
    if (inward[k] <= 0) return std::nullopt;
    if (depth_m[k] > entry.range_m * inward[k]) {
      entry.face = k;
      entry.range_m = depth_m[k] / inward[k];
    }
  }
  if (entry.face < 0) return std::nullopt;
  entry.place_m = entry.range_m * inward - depth_m;
  return entry;
}

double FitToPoints(std::span<const Vector3> points, double reach_m, double sigma_m,
                   Corner& corner) {
  constexpr int kIterations = 12;
  double limit_m = reach_m;
  int near = 0;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    Step step;
    near = 0;
    for (const Vector3& point : points) {
      int face = 0;
      const double gap_m = -(corner.axes.transpose() * (point - corner.apex)).minCoeff(&face);
      step.Add(Outward(corner, face, point), gap_m, TukeyWeight(gap_m, limit_m));
      near += std::abs(gap_m) < 2 * sigma_m ? 1 : 0;
    }
    step.Apply(corner);
    limit_m = std::max(0.75 * limit_m, 3 * sigma_m);
  }
  return near / static_cast<double>(points.size());
}

void FitToRanges(const std::vector<std::vector<Return>>& lines, double sigma_m, double line_sigma_m,
                 Corner& corner) {
  const double prior_weight = Square(sigma_m / std::max(line_sigma_m, 1e-6));
  std::vector<double> offsets_m(lines.size());
  for (int iteration = 0; iteration < 5; ++iteration) {
    const double limit_m = 4.7 * (iteration == 0 ? std::hypot(sigma_m, line_sigma_m) : sigma_m);
    Step step;
    for (size_t line = 0; line < lines.size(); ++line) {
      Vector6 rows = Vector6::Zero();
      double gaps_m = 0;
      double weights = prior_weight;
      for (const Return& sample : lines[line]) {
        const auto entry = corner.Trace(sample.ray);
        if (!entry) continue;
        const Vector6 row = Outward(corner, entry->face, entry->range_m * sample.ray) /
                            std::max(corner.axes.col(entry->face).dot(sample.ray), 0.15);
        const double gap_m = entry->range_m - sample.range_m;
        const double weight = TukeyWeight(gap_m - offsets_m[line], limit_m);
        step.Add(row, gap_m, weight);
        rows += weight * row;
        gaps_m += weight * gap_m;
        weights += weight;
      }
      // The Schur complement of the line's offset.
      step.Add(rows, gaps_m, -1 / weights);
      offsets_m[line] = gaps_m / weights;
    }
    step.Apply(corner);
  }
}

}  // namespace boresight::box
