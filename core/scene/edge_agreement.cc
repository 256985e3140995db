#include "core/scene/edge_agreement.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr double kNeighbourRad = Radians(0.45);
constexpr double kReachRad = Radians(0.25);  // Half a step between rays, and the pose's own error.
constexpr double kAsideRad = Radians(1.2);
constexpr double kPatchRad = Radians(3);

// The colour difference between `centre - half` and `centre + half`, mapped to the range 0 to 1.
std::optional<double> Contrast(const Image& image, const Camera& camera, const Vector2& centre,
                               const Vector2& half) {
  constexpr double kPlainLevels = 12;
  if (!camera.Contains(centre, half.norm() + 1)) return std::nullopt;
  const double step = (image.Sample(centre + half) - image.Sample(centre - half)).norm();
  return step / (step + kPlainLevels);
}

}  // namespace

std::vector<DepthEdge> FindDepthEdges(const RangeView& view) {
  std::vector<DepthEdge> edges;
  const std::vector<Return>& returns = view.returns();
  // Consecutive returns are close in direction, so comparing their ranges rules out most cheaply.
  for (size_t i = 1; i + 1 < returns.size(); ++i) {
    const Return& near = returns[i];
    const double jump_m = 0.4 + 0.05 * near.range_m;
    if (std::max(returns[i - 1].range_m, returns[i + 1].range_m) < near.range_m + jump_m) continue;
    std::vector<Return> around = view.Cone(near.ray, kNeighbourRad);
    std::erase_if(around, [&](const Return& r) { return r.ray == near.ray; });
    const auto apart = [&](const Return& r) { return (r.ray - near.ray).norm(); };
    std::ranges::sort(around, {}, apart);
    // Only the closest rays count, because the range of a floor jumps between any two scan lines.
    const auto far = std::ranges::find_if(around, [&](const Return& r) {
      return r.range_m > near.range_m + jump_m && apart(r) < 1.3 * apart(around.front());
    });
    if (far != around.end())
      edges.push_back(
          {near.range_m * (near.ray + far->ray).normalized(), (far->ray - near.ray).normalized()});
  }
  return edges;
}

EdgeAgreement CompareEdges(const std::vector<DepthEdge>& edges, const Image& image,
                           const Camera& camera, const Pose& camera_from_lidar) {
  // Points on the same silhouette are correlated, so each patch of the image counts as one sample.
  std::map<std::pair<long, long>, std::pair<double, int>> patches;
  for (const auto& [point, across] : edges) {
    const Vector3 ray = (camera_from_lidar * point).normalized();
    const auto pixel = camera.Project(ray);
    const auto beside = camera.Project(
        ray + kReachRad * ray.cross(camera_from_lidar.linear() * across).cross(ray).normalized());
    if (!pixel || !beside) continue;
    const Vector2 half = *beside - *pixel;
    const auto on = Contrast(image, camera, *pixel, half);
    const auto before = Contrast(image, camera, *pixel - half * kAsideRad / kReachRad, half);
    const auto after = Contrast(image, camera, *pixel + half * kAsideRad / kReachRad, half);
    if (!on || !before || !after) continue;
    auto& [sum, count] =
        patches[{std::lround(ray.x() / kPatchRad), std::lround(ray.y() / kPatchRad)}];
    sum += *on - (*before + *after) / 2;
    ++count;
  }
  double sum = 0;
  double squares = 0.01;
  for (const auto& [place, patch] : patches) {
    sum += patch.first / patch.second;
    squares += Square(patch.first / patch.second);
  }
  return {sum / std::sqrt(squares), patches.size()};
}

}  // namespace boresight
