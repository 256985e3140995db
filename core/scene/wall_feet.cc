#include "core/scene/wall_feet.h"

#include <cmath>
#include <optional>

#include "core/geometry/sequential_ransac.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight {
namespace {

constexpr double kClearOfLevelM = 0.06;

struct Upright {
  Vector3 foot_m;  // The mean of its samples, dropped onto the level.
  int samples = 0;
};

// The run that rises from a sample, square to the level.
std::optional<Upright> UprightFrom(const std::vector<Vector3>& points_m, int first,
                                   const Plane& level, double noise_m) {
  constexpr double kLeastHeightM = 0.15;
  constexpr double kEnoughHeightM = 0.6;
  Upright run = {Vector3::Zero()};
  double risen_m = 0;
  for (int i = first; i < std::ssize(points_m) && risen_m < kEnoughHeightM; ++i) {
    const Vector3 foot_m = points_m[i] - level.Distance(points_m[i]) * level.normal;
    if (i > first && (foot_m - run.foot_m).norm() > 3.5 * noise_m + 0.02) break;
    run.foot_m += (foot_m - run.foot_m) / ++run.samples;
    risen_m = level.normal.dot(points_m[i] - points_m[first]);
  }
  return risen_m > kLeastHeightM ? std::optional(run) : std::nullopt;
}

}  // namespace

std::vector<Plane> FindLevels(const ScanGrid& grid, const std::vector<ScanChain>& columns) {
  constexpr size_t kMostPoints = 500;
  constexpr double kSteepestRad = Radians(50);
  std::vector<Vector3> points_m;
  for (const ScanChain& column : columns) {
    for (size_t i = 1; i < column.size(); ++i) {
      const Vector3 step_m = column[i].Point() - column[i - 1].Point();
      if (std::abs(step_m.dot(grid.axis)) < std::sin(kSteepestRad) * step_m.norm() &&
          step_m.norm() < 0.3 * column[i].range_m)
        points_m.push_back(column[i].Point());
    }
  }
  std::vector<Plane> levels;
  for (const PlaneSegment& segment :
       FindPlanes(Thinned(points_m, kMostPoints), {.threshold_m = 0.04,
                                                   .max_planes = 2,
                                                   .min_inliers = 30,
                                                   .max_incidence_rad = Radians(88)})) {
    if (std::abs(segment.plane.normal.dot(grid.axis)) > std::cos(kSteepestRad))
      levels.push_back(segment.plane);
  }
  return levels;
}

std::vector<EdgePoint> FindWallFeet(const ScanGrid& grid, const ScanChain& column,
                                    const Plane& level) {
  constexpr double kLeastGapM = 0.1;
  constexpr double kSlopeSigma = 0.003;  // Of a floor, against the plane of all of it.
  // In the order in which the rays leave the level.
  const bool is_below = level.normal.dot(grid.axis) > 0;
  const int count = static_cast<int>(column.size());
  const auto sample = [&](int i) { return column[is_below ? i : count - 1 - i]; };
  std::vector<Vector3> points_m;
  for (int i = 0; i < count; ++i) points_m.push_back(sample(i).Point());
  const auto height_m = [&](int i) { return level.Distance(points_m[i]); };

  std::vector<EdgePoint> feet;
  for (int first = 1; first < count; ++first) {
    if (height_m(first) < kClearOfLevelM || std::abs(height_m(first - 1)) >= kClearOfLevelM)
      continue;
    const auto wall = UprightFrom(points_m, first, level, grid.range_noise_m);
    if (!wall) continue;
    const double range_m = wall->foot_m.norm();
    // The lowest returns of the wall are as near to the level as the floor's own.
    int floor = first - 1;
    while (floor > 0 && floor > first - 4 && range_m - sample(floor).range_m < kLeastGapM) --floor;
    const double gap_m = range_m - sample(floor).range_m;
    if (gap_m < kLeastGapM || gap_m > 0.35 * range_m || std::abs(height_m(floor)) > kClearOfLevelM)
      continue;
    const Vector3 point_m = wall->foot_m + height_m(floor) * level.normal;
    const Vector3 ray = point_m.normalized();
    const Vector3 up = ray.cross(grid.axis.cross(ray)).normalized();
    const double dip = level.normal.dot(sample(floor).ray.cast<double>());
    const double sigma_m = std::hypot(grid.range_noise_m * dip * std::sqrt(1 + 1.0 / wall->samples),
                                      kSlopeSigma * gap_m);
    EdgePoint& foot =
        feet.emplace_back(EdgePoint{EdgeKind::kCrease, point_m, up, sigma_m / range_m,
                                    ray + (dip - level.normal.dot(ray)) * level.normal, up});
    if (grid.has_rings)
      foot.rings = {{grid.RingOf(sample(floor).line), sample(floor).range_m / range_m}};
  }
  return feet;
}

}  // namespace boresight
