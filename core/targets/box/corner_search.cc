#include "core/targets/box/corner_search.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "core/geometry/statistics.h"
#include "core/targets/box/three_planes.h"

namespace boresight::box {
namespace {

constexpr size_t kLeastPoints = 20;

// The mean of the `count` returns nearest in direction, less any across a jump in range.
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

// The returns that are nearer than any other within about `radius_m`.
std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m) {
  using Cell = Eigen::Vector3<int64_t>;
  const auto cell_of = [&](const Return& r) -> Cell {
    return (r.Point() / radius_m).array().floor().max(-1e6).min(1e6).cast<int64_t>();
  };
  const auto key = [](const Cell& cell) { return cell.dot(Cell(1, 1 << 21, int64_t{1} << 42)); };
  std::unordered_map<int64_t, const Return*> nearest;
  nearest.reserve(view.returns().size() / 4);
  for (const Return& sample : view.returns()) {
    const Return*& holder = nearest[key(cell_of(sample))];
    if (holder == nullptr || sample.range_m < holder->range_m) holder = &sample;
  }
  std::vector<const Return*> seeds;
  for (const auto& [own, sample] : nearest) {
    bool beaten = false;
    for (int i = 0; i < 27 && !beaten; ++i) {
      const auto other = nearest.find(own + key(Cell(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1)));
      beaten = other != nearest.end() && other->second->range_m < sample->range_m &&
               (other->second->Point() - sample->Point()).norm() < 1.5 * radius_m;
    }
    if (!beaten) seeds.push_back(sample);
  }
  std::ranges::sort(seeds);  // Whatever order the hash gave.
  std::vector<Vector3> points;
  for (const Return* seed : seeds) points.push_back(seed->Point());
  return points;
}

// At most `most` of the points in a ball, evenly chosen.
std::vector<Vector3> PointsAround(const RangeView& view, const Vector3& centre, double radius_m,
                                  size_t most) {
  std::vector<Vector3> all;
  for (const Return& sample : view.Through(centre, radius_m)) {
    if ((sample.Point() - centre).norm() < radius_m) all.push_back(sample.Point());
  }
  if (all.size() <= most) return all;
  // Steps of the golden ratio fall in with no scan pattern.
  std::vector<Vector3> chosen;
  for (size_t i = 0; i < most; ++i) {
    const double place = std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
    chosen.push_back(all[static_cast<size_t>(place * static_cast<double>(all.size()))]);
  }
  return chosen;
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

  std::vector<Corner> corners;
  for (const Vector3& seed : NearestPoints(searched, 0.35 * edge_m)) {
    if (seed.norm() < edge_m) continue;
    const std::vector<Vector3> near = PointsAround(searched, seed, edge_m, 150);
    if (near.size() < kLeastPoints) continue;
    const Vector3 spread_m = FitPlane(near).spread_m;
    if (spread_m[0] < std::max(0.05 * edge_m, 1.3 * sigma_m) || spread_m[1] < 0.15 * edge_m)
      continue;

    const std::vector<Vector3> wide = PointsAround(searched, seed, search.longest_edge_m, 400);
    for (const auto& corner :
         {FindCornerByPlanes(wide, 1.5 * sigma_m),
          FindCornerByShape(near, seed, 0.5 * edge_m, std::hypot(sigma_m, edge_m / 20))}) {
      if (corner) corners.push_back(*corner);
    }
  }
  return corners;
}

}  // namespace boresight::box
