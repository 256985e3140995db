#include "core/scene/cloud_agreement.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/parallel.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

struct Tally {
  int confirmed = 0;
  int contradicted = 0;
};

// Tests a sample of `tested`'s points against the ranges that `viewer` measured in their direction.
[[gnu::flatten]] Tally Compare(const RangeView& viewer, const RangeView& tested,
                               const Pose& viewer_from_tested) {
  constexpr size_t kSamples = 1500;
  constexpr double kConeRad = Radians(2.2);  // Wider than the gap between sparse scan lines.
  Tally tally;
  for (size_t i = 0; i < tested.returns().size(); i += tested.returns().size() / kSamples + 1) {
    const Vector3 point = viewer_from_tested * tested.returns()[i].Point();
    const Vector3 ray = point.normalized();
    Vector3 middle = Vector3::Zero();
    double nearest_m = INFINITY;
    double furthest_m = 0;
    for (const std::span<const Return> run : viewer.Near(ray, std::sin(kConeRad))) {
      for (const Return& sample : run) {
        if (sample.ray.dot(ray) < std::cos(kConeRad)) continue;
        middle += sample.ray;
        nearest_m = std::min(nearest_m, sample.range_m);
        furthest_m = std::max(furthest_m, sample.range_m);
      }
    }
    // Skip points at the rim of the viewer's field, where its rays lie on only one side of them.
    if (middle.isZero() || middle.normalized().cross(ray).norm() > 0.3 * kConeRad) continue;
    const double margin_m = thresholds::kSeenThroughM + thresholds::kSeenThroughPerM * point.norm();
    if (nearest_m > point.norm() + margin_m) {
      ++tally.contradicted;
    } else if (furthest_m > point.norm() - margin_m) {
      ++tally.confirmed;  // Otherwise the point is occluded.
    }
  }
  return tally;
}

}  // namespace

std::optional<double> ContradictedShare(const RangeView& a, const RangeView& b,
                                        const Pose& a_from_b) {
  using thresholds::kLeastCompared;
  std::array<Tally, 2> each_way;
  InParallel(2, [&](int i) {
    each_way[i] = i == 0 ? Compare(a, b, a_from_b) : Compare(b, a, a_from_b.inverse());
  });
  const int contradicted = each_way[0].contradicted + each_way[1].contradicted;
  const int compared = each_way[0].confirmed + each_way[1].confirmed + contradicted;
  if (compared < kLeastCompared) return std::nullopt;
  return static_cast<double>(contradicted) / compared;
}

}  // namespace boresight
