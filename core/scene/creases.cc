#include "core/scene/creases.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/sensors/scan_traits.h"

namespace boresight {
namespace {

constexpr double kMostGapRad = Radians(0.75);
constexpr double kArmRad = Radians(0.9);  // To each side of a crease.

struct Sample {
  double angle_rad = 0;
  double range_m = 0;
  const Return* source = nullptr;
};

// Returns that lie along a thin strip of directions, in order.
using Strip = std::vector<Sample>;

// The change in range from sample i to the next.
double Rise(const Strip& strip, size_t i) { return strip[i + 1].range_m - strip[i].range_m; }
bool IsGap(const Strip& strip, size_t i) {
  return strip[i + 1].angle_rad - strip[i].angle_rad > kMostGapRad;
}

// A jump must be much larger than the smaller of the steps beside it, because a surface seen at a
// grazing angle has large steps throughout.
bool IsJump(const Strip& strip, size_t i) {
  return !IsGap(strip, i) &&
         std::abs(Rise(strip, i)) >
             0.2 + 0.015 * strip[i].range_m +
                 4 * std::min(std::abs(Rise(strip, i - 1)), std::abs(Rise(strip, i + 1)));
}

// The distance in range of `middle` from the straight line through `first` and `last`.
double Sag(const Sample& first, const Sample& middle, const Sample& last) {
  const double share = (middle.angle_rad - first.angle_rad) / (last.angle_rad - first.angle_rad);
  return std::abs(middle.range_m - 1 / std::lerp(1 / first.range_m, 1 / last.range_m, share));
}

// The sag at sample i if two straight arms meet there at a sharp angle, and otherwise zero.
double Crease(const Strip& strip, size_t i, double noise_m) {
  constexpr double kLeastBendRad = Radians(40);
  const Sample& middle = strip[i];
  const auto is_short = [&](size_t end) {
    return std::abs(strip[end].angle_rad - middle.angle_rad) < kArmRad;
  };
  size_t first = i - 2;
  size_t last = i + 2;
  while (first > 0 && is_short(first)) --first;
  while (last + 1 < strip.size() && is_short(last)) ++last;
  const double sag_m = Sag(strip[first], middle, strip[last]);
  if (!(sag_m > 4 * noise_m + 0.01)) return 0;
  const auto slant = [&](const Sample& end) {
    return std::atan(std::log(end.range_m / middle.range_m) / (end.angle_rad - middle.angle_rad));
  };
  if (std::abs(slant(strip[first]) - slant(strip[last])) < kLeastBendRad) return 0;
  for (size_t k = first; k < last; ++k) {
    const double off_m =
        k < i ? Sag(strip[first], strip[k], middle) : Sag(middle, strip[k], strip[last]);
    if (IsGap(strip, k) || off_m > 2.5 * noise_m + 0.1 * sag_m) return 0;
  }
  return sag_m;
}

// Appends the jumps and creases of one strip to `edges`. `way` gives the strip's direction at a
// ray.
template <typename Way>
void Walk(Strip& strip, const Way& way, double noise_m, std::vector<DepthEdge>& edges) {
  std::ranges::sort(strip, {}, &Sample::angle_rad);
  std::vector<double> sags_m(strip.size());
  std::vector<bool> jumps(strip.size());
  for (size_t i = 2; i + 2 < strip.size(); ++i) {
    sags_m[i] = Crease(strip, i, noise_m);
    jumps[i] = IsJump(strip, i);
  }
  for (size_t i = 2; i + 2 < strip.size(); ++i) {
    const Return& here = *strip[i].source;
    if (jumps[i]) {
      const Return& next = *strip[i + 1].source;
      edges.push_back({std::min(here.range_m, next.range_m) * (here.ray + next.ray).normalized(),
                       std::copysign(1, Rise(strip, i)) * way(here.ray)});
    } else if (sags_m[i] > sags_m[i - 1] && sags_m[i] >= sags_m[i + 1] && !jumps[i - 1]) {
      edges.push_back({here.Point(), way(here.ray)});
    }
  }
}

}  // namespace

std::vector<DepthEdge> FindSilhouettesAndCreases(const RangeView& view) {
  constexpr double kStripRad = Radians(0.3);
  constexpr long kColumnsApart = 3;
  const ScanTraits traits = EstimateTraits(view);
  const Matrix3 spun_from_sensor = RotationWithZ(traits.spin_axis).transpose();
  std::map<long, Strip> rows;
  std::map<long, Strip> columns;
  for (const Return& sample : view.returns()) {
    const Vector3 ray = spun_from_sensor * sample.ray;
    const double azimuth_rad = std::atan2(ray.y(), ray.x());
    const double elevation_rad = std::asin(std::clamp(ray.z(), -1.0, 1.0));
    rows[std::lround(elevation_rad / kStripRad)].push_back({azimuth_rad, sample.range_m, &sample});
    if (const long column = std::lround(azimuth_rad / kStripRad); column % kColumnsApart == 0)
      columns[column].push_back({elevation_rad, sample.range_m, &sample});
  }
  const auto along = [&](const Vector3& ray) -> Vector3 {
    return traits.spin_axis.cross(ray).normalized();
  };
  const auto across = [&](const Vector3& ray) -> Vector3 { return ray.cross(along(ray)); };
  std::vector<DepthEdge> edges;
  for (auto& [row, strip] : rows) Walk(strip, along, traits.noise_m, edges);
  for (auto& [column, strip] : columns) {
    // Keep one return per scan line, since two of the same line would hide the slope between lines.
    std::ranges::sort(strip, {}, &Sample::angle_rad);
    const auto repeats = std::ranges::unique(strip, [](const Sample& a, const Sample& b) {
      return std::abs(b.angle_rad - a.angle_rad) < kStripRad / 3;
    });
    strip.erase(repeats.begin(), repeats.end());
    Walk(strip, across, traits.noise_m, edges);
  }
  return edges;
}

}  // namespace boresight
