#include "core/scene/cloud_agreement.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/parallel.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// The samples are split so that a processor that comes free can take a share.
constexpr int kSlices = 4;

struct Tally {
  int confirmed = 0;
  int contradicted = 0;
};

// Tests a sample of `tested`'s points against the ranges that `viewer` measured in their direction.
[[gnu::flatten]] Tally Compare(const RangeView& viewer, const RangeView& tested,
                               const Pose& viewer_from_tested, size_t slice) {
  constexpr size_t kSamples = 1500;
  constexpr double kConeRad = Radians(2.2);  // Wider than the gap between sparse scan lines.
  Tally tally;
  const size_t stride = tested.returns().size() / kSamples + 1;
  const size_t length = stride * (kSamples / kSlices);
  for (size_t i = slice * length; i < std::min((slice + 1) * length, tested.returns().size());
       i += stride) {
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
  std::array<Tally, size_t{2} * kSlices> tallies;
  InParallel(2 * kSlices, [&](int i) {
    tallies[i] =
        i < kSlices ? Compare(a, b, a_from_b, i) : Compare(b, a, a_from_b.inverse(), i - kSlices);
  });
  int contradicted = 0;
  int compared = 0;
  for (const Tally& tally : tallies) {
    contradicted += tally.contradicted;
    compared += tally.confirmed + tally.contradicted;
  }
  if (compared < kLeastCompared) return std::nullopt;
  return static_cast<double>(contradicted) / compared;
}

}  // namespace boresight
