#include "core/report/cloud_agreement.h"

#include <algorithm>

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
    const std::vector<Return> around = judge.Cone(point.normalized(), kConeRad);
    if (around.empty()) continue;
    Vector3 middle = Vector3::Zero();
    for (const Return& sample : around) middle += sample.ray;
    // At the rim of the judge's view, rays on one side say nothing of the other.
    if (middle.normalized().cross(point.normalized()).norm() > 0.3 * kConeRad) continue;
    const auto [nearest, furthest] = std::ranges::minmax(around, {}, &Return::range_m);
    const double margin_m = 0.3 + 0.03 * point.norm();
    if (nearest.range_m > point.norm() + margin_m) {
      ++tally.contradicted;
    } else if (furthest.range_m > point.norm() - margin_m) {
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
