#include "core/targets/spots/frame.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry/statistics.h"

namespace boresight::spots {
namespace {

Vector2 Angles(const Vector3& ray) {
  return {std::atan2(ray.y(), ray.x()), std::asin(std::clamp(ray.z(), -1.0, 1.0))};
}

// The median gap between distinct azimuths (`angle` 0) or elevations (`angle` 1).
double Step(const std::vector<Frame>& frames, int angle) {
  std::vector<double> gaps;
  for (const Frame& frame : frames) {
    std::vector<double> values;
    for (const Return& sample : frame.returns) values.push_back(Angles(sample.ray)[angle]);
    std::ranges::sort(values);
    for (size_t i = 1; i < values.size(); ++i) {
      if (values[i] - values[i - 1] > Radians(angle == 0 ? 0.03 : 0.2))
        gaps.push_back(values[i] - values[i - 1]);
    }
  }
  return Median(gaps);
}

}  // namespace

Beams::Beams(const std::vector<Frame>& frames)
    : step_rad(std::max(Step(frames, 0), Radians(0.03))), layer_step_rad(Step(frames, 1)) {
  const double cell_rad = 0.45 * LeastStepRad();
  std::multimap<double, int> by_azimuth;
  std::vector<std::vector<int>> numbers(frames.size());
  for (size_t f = 0; f < frames.size(); ++f) {
    for (const Return& sample : frames[f].returns) {
      const double azimuth = Angles(sample.ray).x();
      const auto last = by_azimuth.upper_bound(azimuth + cell_rad);
      const auto known = std::find_if(
          by_azimuth.lower_bound(azimuth - cell_rad), last,
          [&](const auto& beam) { return (rays[beam.second] - sample.ray).norm() < cell_rad; });
      numbers[f].push_back(known != last ? known->second : static_cast<int>(rays.size()));
      if (known != last) continue;
      by_azimuth.emplace(azimuth, numbers[f].back());
      rays.push_back(sample.ray);
    }
  }
  ranges_m = Eigen::ArrayXXd::Zero(std::ssize(frames), std::ssize(rays));
  for (Eigen::Index f = 0; f < ranges_m.rows(); ++f) {
    for (size_t i = 0; i < numbers[f].size(); ++i)
      ranges_m(f, numbers[f][i]) = frames[f].returns[i].range_m;
  }
  for (auto beam : ranges_m.colwise()) {
    // Zero the beam's longest ranges, which are of a wall. A beam that often has no return has no
    // wall behind it.
    if (10 * (beam > 0).count() < 9 * beam.size()) continue;
    beam *= (beam < 0.8 * Quantile({beam.begin(), beam.end()}, 0.9)).cast<double>();
  }
}

double Beams::LeastStepRad() const {
  return layer_step_rad > 0 ? std::min(step_rad, layer_step_rad) : step_rad;
}

std::vector<Frame> WithoutStillSpots(std::vector<Frame> frames) {
  constexpr double kStillPx = 0.4;
  std::multimap<double, Vector3> all;  // By x.
  for (const Frame& frame : frames) {
    for (const RayAtPoint& spot : frame.spots) all.emplace(spot.ray.x(), spot.ray);
  }
  const auto most = std::max<std::ptrdiff_t>(std::ssize(frames) / 5, 3);
  for (Frame& frame : frames) {
    std::erase_if(frame.spots, [&](const RayAtPoint& spot) {
      const double still_rad = kStillPx / spot.units_per_rad;
      return std::count_if(all.lower_bound(spot.ray.x() - still_rad),
                           all.upper_bound(spot.ray.x() + still_rad), [&](const auto& other) {
                             return (other.second - spot.ray).norm() < still_rad;
                           }) > most;
    });
  }
  return frames;
}

}  // namespace boresight::spots
