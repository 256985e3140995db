#include "core/targets/spots/fan.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/thinning.h"

namespace boresight::spots {
namespace {

constexpr int kBins = 2880;  // In a turn.
constexpr int kBinsInABand = 32;
constexpr size_t kLeastMembers = 4;

double AngleAbout(const Matrix3& to_axis, const Vector3& ray) {
  const Vector3 local = to_axis * ray;
  return std::atan2(local.y(), local.x());
}

// How sharply the rays' angles about `axis` cluster: the number of pairs of rays that share a
// narrow bin, relative to the number that share a wide band.
double Sharpness(const std::vector<Vector3>& rays, const Vector3& axis) {
  const Matrix3 to_axis = RotationWithZ(axis).transpose();
  Eigen::ArrayXd counts = Eigen::ArrayXd::Zero(kBins);
  for (const Vector3& ray : rays) {
    const double place = (AngleAbout(to_axis, ray) / Radians(360) + 0.5) * kBins;
    const int bin = static_cast<int>(place);
    counts[bin % kBins] += 1 - (place - bin);
    counts[(bin + 1) % kBins] += place - bin;
  }
  const double alone = 2.0 / 3 * static_cast<double>(rays.size());
  const double in_bands =
      counts.reshaped(kBinsInABand, kBins / kBinsInABand).colwise().sum().square().sum();
  return (counts.square().sum() - alone) / in_bands;
}

Vector3 FindEpipole(const std::vector<Vector3>& rays) {
  constexpr int kDirections = 1200;  // On a hemisphere, so about four degrees apart.
  constexpr size_t kRefined = 4;
  const std::vector<Vector3> some = Thinned(rays, 700);
  std::vector<std::pair<double, Vector3>> tried;
  for (int i = 0; i < kDirections; ++i) {
    const double z = (i + 0.5) / kDirections;
    const double turn = Radians(360) * std::numbers::phi * i;
    const Vector3 axis(std::sqrt(1 - z * z) * std::cos(turn), std::sqrt(1 - z * z) * std::sin(turn),
                       z);
    tried.emplace_back(Sharpness(some, axis), axis);
  }
  const auto sharpness = [](const auto& entry) { return entry.first; };
  std::ranges::stable_sort(tried, std::greater(), sharpness);
  tried.resize(kRefined);
  for (auto& [most, axis] : tried) {
    for (int halvings = 0; halvings < 5; ++halvings) {
      const Matrix3 around = RotationWithZ(axis);
      for (int i = 0; i < 25; ++i) {
        const Vector2 step =
            Radians(2) / (1 << halvings) * Eigen::Vector2i(i % 5 - 2, i / 5 - 2).cast<double>();
        const Vector3 other = around * step.homogeneous().normalized();
        if (const double found = Sharpness(some, other); found > most)
          std::tie(most, axis) = std::pair(found, other);
      }
    }
  }
  return std::ranges::max(tried, {}, sharpness).second;
}

double Correlation(const Eigen::ArrayXd& a, const Eigen::ArrayXd& b) {
  return (a - a.mean()).matrix().normalized().dot((b - b.mean()).matrix().normalized());
}

}  // namespace

std::optional<Fan> FindFan(const std::vector<Frame>& frames) {
  std::vector<Vector3> rays;
  std::vector<Fan::Member> members;
  for (int f = 0; f < std::ssize(frames); ++f) {
    for (int s = 0; s < std::ssize(frames[f].spots); ++s) {
      rays.push_back(frames[f].spots[s].ray);
      members.push_back({f, s});
    }
  }
  if (rays.size() < 4 * kLeastMembers) return std::nullopt;
  Fan fan{FindEpipole(rays), {}};

  // Greedily take the fullest window of angles as a line, remove its spots, and repeat.
  constexpr double kWindowRad = Radians(0.4);
  const Matrix3 to_axis = RotationWithZ(fan.epipole).transpose();
  std::vector<std::pair<double, Fan::Member>> left;
  for (size_t i = 0; i < rays.size(); ++i)
    left.emplace_back(AngleAbout(to_axis, rays[i]), members[i]);
  std::ranges::stable_sort(left, {}, [](const auto& entry) { return entry.first; });
  while (true) {
    auto best = std::ranges::subrange(left.begin(), left.begin());
    for (auto first = left.begin(), last = first; first != left.end(); ++first) {
      while (last != left.end() && last->first < first->first + kWindowRad) ++last;
      if (last - first > std::ssize(best)) best = {first, last};
    }
    if (best.size() < kLeastMembers) break;
    fan.lines.emplace_back();
    for (const auto& [angle, member] : best) fan.lines.back().push_back(member);
    left.erase(best.begin(), best.end());
  }
  if (fan.lines.size() < 4) return std::nullopt;
  return fan;
}

std::vector<RayAtPoint> MatchLinesToBeams(const std::vector<Frame>& frames, const Beams& beams,
                                          const Fan& fan, double towards) {
  constexpr double kLeastCorrelation = 0.5;
  // Both measures of nearness have a constant added, so that mere presence in a frame correlates
  // too.
  const Eigen::ArrayXXd there = (beams.ranges_m > 0).cast<double>();
  const double typical_m = beams.ranges_m.sum() / there.sum();
  const Eigen::ArrayXXd nearness = there * (1 + typical_m / (beams.ranges_m + typical_m));
  std::vector<RayAtPoint> matched;
  for (const std::vector<Fan::Member>& line : fan.lines) {
    // Along a line, the cotangent of the angle from the epipole is linear in inverse range.
    std::vector<double> parallaxes;
    for (const auto& [frame, spot] : line) {
      const Vector3& ray = frames[frame].spots[spot].ray;
      parallaxes.push_back(towards * ray.dot(fan.epipole) / ray.cross(fan.epipole).norm());
    }
    const auto [least, most] = std::ranges::minmax(parallaxes);
    Eigen::ArrayXd seen = Eigen::ArrayXd::Zero(beams.ranges_m.rows());
    for (size_t i = 0; i < line.size(); ++i)
      seen[line[i].frame] = 1.3 + 0.4 * (parallaxes[i] - least) / (most - least + 1e-9);
    Eigen::ArrayXd correlations(beams.ranges_m.cols());
    for (Eigen::Index b = 0; b < correlations.size(); ++b)
      correlations[b] = Correlation(seen, nearness.col(b));
    Eigen::Index beam = 0;
    if (correlations.maxCoeff(&beam) < kLeastCorrelation) continue;
    for (const auto& [frame, spot] : line) {
      if (beams.ranges_m(frame, beam) == 0) continue;
      matched.push_back(frames[frame].spots[spot]);
      matched.back().point_m = beams.ranges_m(frame, beam) * beams.rays[beam];
    }
  }
  return matched;
}

}  // namespace boresight::spots
