#include "core/scene/cloud_agreement.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

struct Tally {
  int confirmed = 0;
  int contradicted = 0;
};

void Compare(const RangeView& judge, const RangeView& judged, const Pose& judge_from_judged,
             Tally& tally) {
  constexpr size_t kSamples = 1500;
  constexpr double kConeRad = Radians(2.2);  // Wider than the gap between sparse scan lines.
  for (size_t i = 0; i < judged.returns().size(); i += judged.returns().size() / kSamples + 1) {
    const Vector3 point = judge_from_judged * judged.returns()[i].Point();
    const Vector3 ray = point.normalized();
    Vector3 middle = Vector3::Zero();
    double nearest_m = INFINITY;
    double furthest_m = 0;
    for (const std::span<const Return> run : judge.Near(ray, std::sin(kConeRad))) {
      for (const Return& sample : run) {
        if (sample.ray.dot(ray) < std::cos(kConeRad)) continue;
        middle += sample.ray;
        nearest_m = std::min(nearest_m, sample.range_m);
        furthest_m = std::max(furthest_m, sample.range_m);
      }
    }
    // At the rim of the judge's view, rays on one side say nothing of the other.
    if (middle.isZero() || middle.normalized().cross(ray).norm() > 0.3 * kConeRad) continue;
    const double margin_m = 0.3 + 0.03 * point.norm();
    if (nearest_m > point.norm() + margin_m) {
      ++tally.contradicted;
    } else if (furthest_m > point.norm() - margin_m) {
      ++tally.confirmed;  // Otherwise it is hidden.
    }
  }
}

}  // namespace

std::optional<double> ContradictedShare(const RangeView& a, const RangeView& b,
                                        const Pose& a_from_b) {
  constexpr int kLeastCompared = 150;
  Tally tally;
  Compare(a, b, a_from_b, tally);
  Compare(b, a, a_from_b.inverse(), tally);
  const int compared = tally.confirmed + tally.contradicted;
  if (compared < kLeastCompared) return std::nullopt;
  return static_cast<double>(tally.contradicted) / compared;
}

}  // namespace boresight
