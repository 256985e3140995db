#include "core/targets/box/cloud_cuboid.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/features/cloud_edge.h"
#include "core/geometry/statistics.h"
#include "core/sensors/scan_lines.h"

namespace boresight::box {
namespace {

constexpr size_t kLeastHits = 30;
constexpr int kLeastHitsOnFace = 5;
constexpr double kUnbounded = 1e3;

struct Rendered {
  const Return* sample = nullptr;
  double beyond_m = 0;  // From where the ray enters the corner to where it ends.
  std::array<float, 3> place_m = {};
  Outcome outcome = Outcome::kHit;
};

using Rendering = std::array<std::vector<Rendered>, 3>;  // By the face that a ray enters.

// Fills `rendered` with the rays that enter the corner within `reach_m` of its apex, subsampled to
// about `most`. Returns the stride of the subsampling.
[[gnu::flatten]] size_t Render(const RangeView& view, const Corner& corner, double sigma_m,
                               double reach_m, size_t most, Rendering& rendered) {
  // Along an axis whose face is visible, the box extends only one way from the apex.
  Vector3 middle_m = Vector3::Zero();
  for (int k = 0; k < 3; ++k) middle_m[k] = corner.has_face[k] ? reach_m / 2 : 0;
  const double radius_m = (reach_m - middle_m.array()).matrix().norm();
  const CornerTracer tracer(corner);
  const RangeView::Runs runs = view.Near(corner.apex + corner.axes * middle_m, radius_m);
  const size_t count = RangeView::Count(runs);
  // An odd stride avoids aliasing with a LiDAR's firing order.
  const size_t stride = count / most | 1U;
  for (std::vector<Rendered>& of_face : rendered) {
    of_face.clear();
    of_face.reserve(count / stride + runs.size());
  }
  for (const std::span<const Return> run : runs) {
    for (size_t i = 0; i < run.size(); i += stride) {
      const Return& sample = run[i];
      Corner::Entry entry;
      if (!tracer.Trace(sample.ray, entry)) continue;
      const Vector3& place_m = entry.place_m;
      if (std::max({std::abs(place_m.x()), std::abs(place_m.y()), std::abs(place_m.z())}) >=
          reach_m)
        continue;
      const double beyond_m = sample.range_m - entry.range_m;
      // Copied field by field, because a wide load of `entry` would stall on its recent stores.
      Rendered& ray = rendered[entry.face].emplace_back();
      ray.sample = &sample;
      ray.beyond_m = beyond_m;
      ray.place_m = {static_cast<float>(place_m.x()), static_cast<float>(place_m.y()),
                     static_cast<float>(place_m.z())};
      ray.outcome = beyond_m > 3 * sigma_m    ? Outcome::kPassed
                    : beyond_m < -3 * sigma_m ? Outcome::kBlocked
                                              : Outcome::kHit;
    }
  }
  return stride;
}

// The extent of the box along the corner's axes, measured from the apex.
struct Bounds {
  Vector3 low_m;
  Vector3 high_m;
  Vector3 limit_m = Vector3::Constant(kUnbounded);

  bool Holds(const Rendered& ray, int axis) const {
    return ray.place_m[axis] >= low_m[axis] && ray.place_m[axis] <= high_m[axis];
  }
};

// Sets one axis's bounds to the interval in which hits most outnumber other rays (a maximum
// subarray). If `closed`, a visible face bounds the box at the apex, so the interval starts there.
void MeasureAxis(const Rendering& rendered, int axis, bool closed, double reach_m, Bounds& bounds) {
  constexpr int kBins = 400;
  const double bin_m = 2 * reach_m / kBins;
  std::array<int, kBins + 1> gain = {};
  std::array<int, kBins + 1> passed = {};
  constexpr std::array<int, 3> kGains = {20, -20, -6};  // By outcome.
  const double per_bin = 1 / bin_m;
  const int next = (axis + 1) % 3;
  const int last_axis = (axis + 2) % 3;
  for (const auto& [face, other] : {std::pair(next, last_axis), std::pair(last_axis, next)}) {
    const double low_m = bounds.low_m[other];
    const double high_m = bounds.high_m[other];
    for (const Rendered& ray : rendered[face]) {
      if (ray.place_m[other] < low_m || ray.place_m[other] > high_m) continue;
      const int bin = static_cast<int>((ray.place_m[axis] + reach_m) * per_bin);
      gain[bin] += kGains[static_cast<size_t>(ray.outcome)];
      passed[bin] += ray.outcome == Outcome::kPassed ? 1 : 0;
    }
  }
  int first = kBins / 2;
  int last = first;
  int best = 0;
  int sum = 0;
  for (int bin = closed ? first : 0, start = bin; bin < kBins; ++bin) {
    // An empty stretch costs a little, so that a stray hit far beyond does not count.
    sum += gain[bin] - 1;
    if (sum > best) std::tie(best, first, last) = std::tuple(sum, start, bin);
    if (sum < 0 && !closed) std::tie(sum, start) = std::pair(0, bin + 1);
  }
  const auto open_bins = [&](int from, int step) {
    int bins = 0;
    for (int count = 0, bin = from + step; bin >= 0 && bin < kBins; bin += step, ++bins) {
      count += passed[bin];
      if (count >= 2) return bins * bin_m;
    }
    return kUnbounded;
  };
  bounds.low_m[axis] = first * bin_m - reach_m;
  bounds.high_m[axis] = (last + 1) * bin_m - reach_m;
  bounds.limit_m[axis] =
      (last + 1 - first) * bin_m + open_bins(last, 1) + (closed ? 0 : open_bins(first, -1));
}

struct Tally {
  std::array<std::array<int, 3>, 3> by_face = {};  // Counts, indexed by face and then by outcome.
  std::vector<Return> returns;
  std::vector<double> residuals_m;

  int Count(Outcome outcome) const {
    const auto i = static_cast<size_t>(outcome);
    return by_face[0][i] + by_face[1][i] + by_face[2][i];
  }
  bool Supports(int face) const {
    const auto [hit, passed, blocked] = by_face[face];
    return hit >= kLeastHitsOnFace && hit >= 2 * passed && 2 * hit >= blocked;
  }
};

[[gnu::flatten]] Tally Count(const Rendering& rendered, const Bounds& bounds) {
  Tally tally;
  const size_t most = rendered[0].size() + rendered[1].size() + rendered[2].size();
  tally.returns.reserve(most);
  tally.residuals_m.reserve(most);
  for (int face = 0; face < 3; ++face) {
    for (const Rendered& ray : rendered[face]) {
      if (!bounds.Holds(ray, (face + 1) % 3) || !bounds.Holds(ray, (face + 2) % 3)) continue;
      ++tally.by_face[face][static_cast<size_t>(ray.outcome)];
      tally.returns.push_back(*ray.sample);
      tally.residuals_m.push_back(ray.beyond_m);
    }
  }
  return tally;
}

// A tally's returns by scan line, and their scatter along the lines and between them.
struct Lines {
  std::vector<std::vector<Return>> returns;
  double within_m = 0;
  double between_m = 0;
};

Lines SplitIntoLines(const Tally& tally, const ScanTraits& traits) {
  const auto scan = FindScanLines(tally.returns, traits.spin_axis);
  if (!scan) return {{tally.returns}, RobustSigma(tally.residuals_m), 0};
  Lines lines;
  lines.returns.reserve(scan->lines.size());
  std::vector<double> within_m;
  std::vector<double> between_m;
  within_m.reserve(tally.returns.size());
  between_m.reserve(tally.returns.size());
  for (const std::vector<int>& line : scan->lines) {
    std::vector<double> own_m;
    own_m.reserve(line.size());
    lines.returns.emplace_back().reserve(line.size());
    for (const int i : line) {
      lines.returns.back().push_back(tally.returns[i]);
      own_m.push_back(tally.residuals_m[i]);
    }
    const double offset_m = Median(std::move(own_m));
    for (const int i : line) within_m.push_back(tally.residuals_m[i] - offset_m);
    between_m.resize(within_m.size(), offset_m);
  }
  lines.within_m = RobustSigma(std::move(within_m));
  lines.between_m = RobustSigma(std::move(between_m));
  return lines;
}

// Along each axis that has no visible face, moves the apex to the end that is nearer the sensor.
void MoveToNearEnds(Corner& corner, Bounds& bounds) {
  for (int k = 0; k < 3; ++k) {
    if (corner.has_face[k]) continue;
    const Vector3 axis = corner.axes.col(k);
    const bool flip = axis.dot(corner.apex) + (bounds.low_m[k] + bounds.high_m[k]) / 2 < 0;
    corner.apex += axis * (flip ? bounds.high_m[k] : bounds.low_m[k]);
    if (flip) corner.axes.col(k) *= -1;
    bounds.high_m[k] -= bounds.low_m[k];
    bounds.low_m[k] = 0;
  }
}

}  // namespace

Cuboid CloudCuboid::AsCuboid() const {
  Matrix3 rotation = corner.axes;
  if (rotation.determinant() < 0) rotation.col(2) *= -1;
  return {MakePose(rotation, corner.apex + corner.axes * seen_m / 2), seen_m};
}

std::optional<CloudCuboid> MeasureCuboid(const RangeView& view, Corner corner,
                                         const CloudSearch& search, double line_offset_m) {
  constexpr size_t kRaysInEarlyRounds = 2000;
  constexpr size_t kRaysInLastRounds = 5000;
  const double reach_m = 1.5 * search.longest_edge_m;
  const double least_sigma_m = std::hypot(search.traits.noise_m, 0.005);
  const double most_sigma_m = std::hypot(1.1 * least_sigma_m, line_offset_m);
  double sigma_m = std::hypot(search.traits.noise_m, 0.012);
  Rendering rendered;
  Bounds bounds{Vector3::Zero(), Vector3::Constant(0.7 * search.shortest_edge_m)};
  Tally tally;
  int hits = 0;  // Among all the rays.
  int last_round = 4;
  for (int k = 0; k < 3; ++k) corner.has_face[k] = corner.Faces(k);

  for (int round = 0; round <= last_round; ++round) {
    if (std::ranges::count(corner.has_face, true) < 2) return std::nullopt;
    const size_t stride =
        Render(view, corner, sigma_m, reach_m,
               round + 1 >= last_round ? kRaysInLastRounds : kRaysInEarlyRounds, rendered);
    // Along an axis with no visible face the box's position is still unknown, so find that first.
    for (int k = 0; k < 3 && round == 0; ++k) {
      if (!corner.has_face[k]) MeasureAxis(rendered, k, false, reach_m, bounds);
    }
    // After the first two rounds the bounds are nearly converged, so one pass is enough.
    // An axis's bounds depend only on the other two's, so it stops once those have stood still.
    for (int sweep = 0, still = 0; sweep < (round < 2 ? 6 : 3) && (sweep < 3 || still < 2);
         ++sweep) {
      const Bounds was = bounds;
      MeasureAxis(rendered, sweep % 3, corner.has_face[sweep % 3], reach_m, bounds);
      still = bounds.low_m == was.low_m && bounds.high_m == was.high_m ? still + 1 : 0;
    }
    tally = Count(rendered, bounds);
    hits = tally.Count(Outcome::kHit) * static_cast<int>(stride);
    const Vector3 size_m = bounds.high_m - bounds.low_m;
    if (tally.Count(Outcome::kHit) * std::min<size_t>(stride, 2) < kLeastHits ||
        size_m.maxCoeff() > 0.97 * reach_m)
      return std::nullopt;
    // Rays pass through where even a box of misstated size would stop them.
    if (round >= 2 && bounds.limit_m.minCoeff() < 0.5 * search.shortest_edge_m) return std::nullopt;
    MoveToNearEnds(corner, bounds);
    if (round == last_round) break;
    const Corner before = corner;

    const Lines lines = SplitIntoLines(tally, search.traits);
    // The first round's residuals reflect the rough start, so they cannot give the lasers' noise.
    FitToRanges(lines.returns,
                round == 0 ? sigma_m : std::clamp(lines.within_m, least_sigma_m, most_sigma_m),
                round == 0 ? 0 : lines.between_m, corner);
    sigma_m = std::clamp(RobustSigma(tally.residuals_m), least_sigma_m, most_sigma_m);
    // A face that was missed is tried once more after the first round, when its position is known.
    for (int k = 0; k < 3; ++k) {
      corner.has_face[k] = corner.Faces(k) && (corner.has_face[k] ? tally.Supports(k) : round == 0);
    }
    const double moved_m =
        (corner.apex - before.apex).norm() + reach_m * (corner.axes - before.axes).norm();
    if (round > 0 && corner.has_face == before.has_face && moved_m < 0.5 * least_sigma_m)
      last_round = std::min(last_round, round + 2);
  }

  for (int k = 0; k < 3; ++k) {
    if (corner.has_face[k] && !tally.Supports(k)) return std::nullopt;
  }
  const auto crossing = static_cast<double>(tally.returns.size());
  const double along_lines_m =
      std::max(SplitIntoLines(tally, search.traits).within_m, least_sigma_m);
  const double roughness = along_lines_m / std::hypot(search.traits.noise_m, 0.008);
  const double cost = Square(tally.Count(Outcome::kPassed) / crossing / 0.05) +
                      Square(tally.Count(Outcome::kBlocked) / crossing / 0.15) +
                      Square(std::max(roughness - 1.3, 0.0) / 0.25);
  return CloudCuboid{corner, bounds.high_m, bounds.limit_m, sigma_m, along_lines_m, hits, cost};
}

}  // namespace boresight::box
