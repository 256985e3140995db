#include "core/sensors/scan_lines.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "core/geometry/fast_angles.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight {
namespace {

using Lines = std::vector<std::vector<int>>;

// The sine of the elevation, which replaces it wherever only order and closeness matter.
double Height(const Return& sample, const Vector3& axis) { return sample.ray.dot(axis); }

Lines ByRing(const std::vector<Return>& patch) {
  std::vector<int> rings(patch.size());
  std::ranges::transform(patch, rings.begin(), &Return::ring);
  return GroupByRing(rings);
}

Lines ByElevation(const std::vector<Return>& patch, const Vector3& axis) {
  constexpr double kMinGapRad = Radians(0.06);
  std::vector<std::pair<double, int>> sorted;
  for (int i = 0; i < std::ssize(patch); ++i) sorted.emplace_back(Height(patch[i], axis), i);
  std::ranges::sort(sorted);
  Lines lines;
  for (size_t i = 0; i < sorted.size(); ++i) {
    if (i == 0 || sorted[i].first - sorted[i - 1].first > kMinGapRad) lines.emplace_back();
    lines.back().push_back(sorted[i].second);
  }
  return lines;
}

// The lines' mean thickness in elevation divided by their mean spacing. It is 1 if there are too
// few lines, or they are too short, to count as scan lines.
double Blur(const std::vector<Return>& patch, const Lines& lines, const Vector3& axis) {
  constexpr size_t kMinMeanLength = 4;
  if (lines.size() < 2 || patch.size() < kMinMeanLength * lines.size()) return 1;
  Eigen::AlignedBox1d whole;
  double thickness = 0;
  for (const std::vector<int>& line : lines) {
    Eigen::AlignedBox1d span;
    for (const int i : line) span.extend(Eigen::Matrix<double, 1, 1>(Height(patch[i], axis)));
    thickness += span.volume();
    whole.extend(span);
  }
  return thickness / whole.volume();
}

double Turn(const Vector3& from, const Vector3& to, const Vector3& axis) {
  return FastAtan2(static_cast<float>(from.cross(to).dot(axis)),
                   static_cast<float>(from.dot(to) - from.dot(axis) * to.dot(axis)));
}

// The step between a sensor's rays, from the gaps between neighbouring returns. Dual returns and
// merged frames add gaps of almost nothing, which may be nearly all of them but span little of the
// line. So the step is at least the gap below which a quarter of the line's length lies.
double StepBetweenRays(std::vector<double> gaps_rad) {
  constexpr double kLeastStepRad = Radians(0.02);
  constexpr double kWidestStepRad = Radians(1.5);
  const double usual_rad = std::max(Quantile(gaps_rad, 0.75), kLeastStepRad);
  std::erase_if(gaps_rad, [](double gap) { return gap > kWidestStepRad; });
  double short_gaps_rad = 0;
  double all_rad = 0;
  for (const double gap : gaps_rad) {
    all_rad += gap;
    short_gaps_rad += gap < 2 * usual_rad ? gap : 0;
  }
  if (short_gaps_rad >= all_rad / 4) return usual_rad;
  std::ranges::sort(gaps_rad);
  double length_rad = 0;
  return *std::ranges::find_if(gaps_rad,
                               [&](double gap) { return (length_rad += gap) >= all_rad / 4; });
}

}  // namespace

Lines GroupByRing(const std::vector<int>& rings) {
  // Those from -1, which is unknown, are counted first, so that each list is allocated once.
  static constexpr unsigned kCommonRings = 256;
  const auto slot_of = [](int ring) {
    return std::min(static_cast<unsigned>(ring) + 1, kCommonRings);
  };
  std::array<int, kCommonRings + 1> counts = {};
  for (const int ring : rings) ++counts[slot_of(ring)];
  std::map<int, std::vector<int>> by_ring;
  std::array<int*, kCommonRings + 1> next = {};
  for (unsigned slot = 0; slot < kCommonRings; ++slot) {
    if (counts[slot] > 0)
      next[slot] =
          by_ring.try_emplace(static_cast<int>(slot) - 1, counts[slot]).first->second.data();
  }
  for (int i = 0; i < std::ssize(rings); ++i) {
    if (int*& place = next[slot_of(rings[i])])
      *place++ = i;
    else
      by_ring[rings[i]].push_back(i);
  }
  Lines lines;
  lines.reserve(by_ring.size());
  for (auto& [ring, members] : by_ring) lines.push_back(std::move(members));
  return lines;
}

std::optional<ScanLines> FindScanLines(const std::vector<Return>& patch,
                                       const Vector3& likely_axis) {
  std::optional<ScanLines> best;
  // Lasers that sit off the origin thicken their lines, as elevation then varies with range.
  double least_blur = 0.6;
  const Lines rings = ByRing(patch);
  for (const bool use_rings : {true, false}) {
    for (const Vector3& axis : std::array<Vector3, 4>{Vector3::UnitZ(), Vector3::UnitY(),
                                                      Vector3::UnitX(), likely_axis}) {
      const Lines elevations = use_rings ? Lines() : ByElevation(patch, axis);
      const Lines& lines = use_rings ? rings : elevations;
      const double blur = Blur(patch, lines, axis);
      if (blur < least_blur) {
        least_blur = blur;
        best = {axis, lines};
      }
      if (least_blur < 0.01) break;
    }
    if (best) break;
  }

  return best;
}

bool IsFlat(const std::vector<Return>& returns) {
  return std::ranges::all_of(returns,
                             [](const Return& r) { return std::abs(r.ray.z()) < kFlatSweepSine; });
}

double LineSpacing(const std::vector<Return>& returns, const Vector3& likely_axis) {
  const std::vector<Return> some = Thinned(returns, 3000);
  const auto scan = FindScanLines(some, likely_axis);
  if (!scan) return 0;
  std::vector<double> elevations;
  for (const std::vector<int>& line : scan->lines)
    elevations.push_back(std::asin(std::clamp(Height(some[line[0]], scan->spin_axis), -1.0, 1.0)));
  const auto [lowest, highest] = std::ranges::minmax(elevations);
  return (highest - lowest) / static_cast<double>(elevations.size() - 1);
}

[[gnu::flatten]] Sweep OrderLines(const std::vector<Return>& patch, const ScanLines& scan) {
  std::vector<double> azimuths;
  azimuths.reserve(patch.size());
  for (const Return& sample : patch)
    azimuths.push_back(Turn(patch[0].ray, sample.ray, scan.spin_axis));
  Lines lines = scan.lines;
  std::vector<double> gaps;
  gaps.reserve(patch.size());
  for (std::vector<int>& line : lines) {
    std::ranges::sort(line, {}, [&](int i) { return azimuths[i]; });
    for (size_t i = 1; i < line.size(); ++i)
      gaps.push_back(azimuths[line[i]] - azimuths[line[i - 1]]);
  }
  return {std::move(lines), std::move(azimuths), StepBetweenRays(std::move(gaps))};
}

std::vector<Vector3> SilentRays(const std::vector<Return>& patch, const ScanLines& scan) {
  const auto [lines, azimuths, step_rad] = OrderLines(patch, scan);
  constexpr int kSilentSteps = 3;
  std::array<Matrix3, 2 * kSilentSteps + 1> turns;
  for (int steps = -kSilentSteps; steps <= kSilentSteps; ++steps)
    turns[kSilentSteps + steps] = RotationFromVector(scan.spin_axis * (steps * step_rad));
  std::vector<Vector3> silent;
  for (const std::vector<int>& line : lines) {
    for (int i = 0; i < std::ssize(line); ++i) {
      const Vector3& ray = patch[line[i]].ray;
      for (const int side : {-1, 1}) {
        if (i + side >= 0 && i + side < std::ssize(line) &&
            side * (azimuths[line[i + side]] - azimuths[line[i]]) <
                kLongestDropoutSteps * step_rad) {
          continue;
        }
        for (int steps = 1; steps <= kSilentSteps; ++steps)
          silent.emplace_back(turns[kSilentSteps + side * steps] * ray);
      }
    }
  }
  return silent;
}

}  // namespace boresight
