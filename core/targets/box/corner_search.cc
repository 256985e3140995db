#include "core/targets/box/corner_search.h"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "core/features/seeds.h"
#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/targets/box/three_planes.h"

namespace boresight::box {
namespace {

constexpr size_t kLeastPoints = 20;

// The mean of about `count` returns that are nearest in direction, leaving out any across a jump in
// range.
Vector3 SmoothedPoint(const RangeView& view, const Return& centre, int count, double noise_m) {
  std::vector<Return> near;
  for (double angle = Radians(0.5); std::ssize(near) < count && angle < Radians(3); angle *= 1.4) {
    near = view.Cone(centre.ray, angle);
    std::erase_if(
        near, [&](const Return& r) { return std::abs(r.range_m - centre.range_m) > 5 * noise_m; });
  }
  Vector3 sum = Vector3::Zero();
  for (const Return& sample : near) sum += sample.Point();
  return sum / static_cast<double>(near.size());
}

// The points to search: those in the crop, averaged if their noise would drown the box's shape.
RangeView SearchView(const RangeView& view, const CloudSearch& search, int averaged) {
  PointCloud cloud;
  for (size_t i = 0; i < view.returns().size(); i += 1 + averaged / 5) {
    const Return& sample = view.returns()[i];
    if (search.crop_m && !search.crop_m->contains(sample.Point())) continue;
    cloud.Add(averaged > 1 ? SmoothedPoint(view, sample, averaged, search.traits.noise_m)
                           : sample.Point());
  }
  return RangeView(cloud);
}

// The best of several fits that start from a corner pointing straight at the sensor.
std::optional<Corner> FindCornerByShape(const std::vector<Vector3>& points, const Vector3& seed,
                                        double reach_m, double sigma_m) {
  constexpr int kStarts = 4;
  constexpr double kThirdOfTurn = Radians(120);
  const Matrix3 view = RotationWithZ(seed.normalized());
  std::optional<Corner> best;
  double best_share = 0.5;
  for (int start = 0; start < kStarts; ++start) {
    Corner corner{.apex = seed};
    for (int k = 0; k < 3; ++k) {
      const double spin = kThirdOfTurn * (k + static_cast<double>(start) / kStarts);
      corner.axes.col(k) =
          view * Vector3(std::cos(spin), std::sin(spin), std::sqrt(0.5)).normalized();
    }
    const double share = FitToPoints(points, reach_m, sigma_m, corner);
    if (share > best_share) {
      best_share = share;
      best = corner;
    }
  }
  return best;
}

// Whether over 90% of the points lie on the corner, with over 10% on each face.
bool Explains(const Corner& corner, const std::vector<Vector3>& points, double within_m) {
  Eigen::Array3i on_face = Eigen::Array3i::Zero();
  for (const Vector3& point : points) {
    int face = 0;
    const double gap_m = (corner.axes.transpose() * (point - corner.apex)).minCoeff(&face);
    on_face[face] += std::abs(gap_m) < within_m ? 1 : 0;
  }
  return 10 * on_face.sum() > 9 * std::ssize(points) &&
         10 * on_face.minCoeff() > std::ssize(points);
}

// Whether two corners have nearly the same apex and axes, with the axes in any order.
bool Alike(const Corner& a, const Corner& b, double within_m) {
  return (a.apex - b.apex).norm() < within_m &&
         (a.axes.transpose() * b.axes).rowwise().maxCoeff().minCoeff() > std::cos(Radians(4));
}

}  // namespace

std::vector<Corner> ProposeCorners(const RangeView& view, const CloudSearch& search) {
  const double edge_m = search.shortest_edge_m;
  const int averaged =
      search.traits.noise_m > edge_m / 10
          ? static_cast<int>(std::min(Square(16 * search.traits.noise_m / edge_m), 100.0))
          : 1;
  const double sigma_m = std::max(search.traits.noise_m / std::sqrt(averaged), edge_m / 40);
  std::optional<RangeView> prepared;
  if (search.crop_m || averaged > 1) prepared = SearchView(view, search, averaged);
  const RangeView& searched = prepared ? *prepared : view;

  const std::vector<Vector3> seeds = NearestPoints(searched, 0.35 * edge_m);
  std::vector<std::array<std::optional<Corner>, 2>> found(seeds.size());
  InParallel(static_cast<int>(seeds.size()), [&](int i) {
    const Vector3& seed = seeds[i];
    // Most seeds are on a floor or a wall, and a small sample is enough to reject those as planar.
    const auto is_solid = [&](const std::vector<Vector3>& points, double share) {
      if (points.size() < kLeastPoints) return false;
      const Vector3 spread_m = FitPlane(points).spread_m / share;
      return spread_m[0] >= std::max(0.05 * edge_m, 1.3 * sigma_m) && spread_m[1] >= 0.15 * edge_m;
    };
    if (seed.norm() < edge_m || !is_solid(PointsAround(searched, seed, edge_m, 40), 0.7)) return;
    const std::vector<Vector3> near = PointsAround(searched, seed, edge_m, 110);
    if (!is_solid(near, 1)) return;
    const std::vector<Vector3> wide = PointsAround(searched, seed, search.longest_edge_m, 400);
    found[i][0] = FindCornerByPlanes(wide, 1.5 * sigma_m);
    if (!found[i][0] || !Explains(*found[i][0], near, 3 * sigma_m))
      found[i][1] = FindCornerByShape(near, seed, 0.5 * edge_m, std::hypot(sigma_m, edge_m / 20));
  });

  std::vector<Corner> corners;
  for (const std::optional<Corner>& corner : std::views::join(found)) {
    const auto known = [&](const Corner& other) { return Alike(*corner, other, 0.1 * edge_m); };
    if (corner && std::ranges::none_of(corners, known)) corners.push_back(*corner);
  }
  return corners;
}

}  // namespace boresight::box
