#include "core/solve/lidar_errors.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/geometry/statistics.h"
#include "core/parallel.h"

namespace boresight {
namespace {

// Makers correct range walk, and what is left of it is up to a few centimetres.
constexpr Prior kDarkRangeWalkPrior = {0.02};
// A ring's error also changes with range and reflectivity, so some of it is always a view's own.
constexpr double kMostRingShare = 0.9;

// One scan line of one observation.
struct LineOfView {
  size_t observation = 0;
  int line = 0;
  ScanLine identity;
  RangeSummary::Line error;
};
using Ring = std::vector<LineOfView>;

// Lowest first. Lines are of one ring if the clouds say so, or else if their elevations are much
// nearer than those of any view's neighbouring lines usually are.
std::vector<Ring> GroupByRing(std::vector<LineOfView> lines) {
  std::vector<double> spacings_rad;
  std::set<int> numbers;
  for (size_t i = 0; i < lines.size(); ++i) {
    numbers.insert(lines[i].identity.ring);
    if (i > 0 && lines[i].observation == lines[i - 1].observation)
      spacings_rad.push_back(
          std::abs(lines[i].identity.elevation_rad - lines[i - 1].identity.elevation_rad));
  }
  const bool numbered = numbers.size() > 1 && *numbers.begin() >= 0;
  const auto key = [&](const LineOfView& line) {
    return numbered ? line.identity.ring : line.identity.elevation_rad;
  };
  const double spacing = numbered ? 1 : Median(spacings_rad);
  std::ranges::stable_sort(lines, {}, key);
  std::vector<Ring> rings;
  for (const LineOfView& line : lines) {
    if (rings.empty() || key(line) - key(rings.back().back()) > spacing / 4) rings.emplace_back();
    rings.back().push_back(line);
  }
  std::erase_if(rings, [&](const Ring& ring) {
    return ring.size() < 2 || key(ring.back()) - key(ring.front()) > spacing / 2;
  });
  std::ranges::stable_sort(rings, {},
                           [](const Ring& ring) { return ring.front().identity.elevation_rad; });
  return rings;
}

struct RingVariance {
  double shared = 0;  // Between two views of one ring.
  double total = 0;   // Of a line's error, beyond the noise of its points.
};

// A one-way analysis of variance, by the method of moments. Zero unless the shared part is beyond
// chance.
RingVariance EstimateRingVariance(const std::vector<Ring>& rings) {
  constexpr double kFloor = Square(0.003);  // Keeps the longest lines from taking all the weight.
  double products = 0;
  double pair_weights = 0;
  double chance = 0;  // The variance of `products`, were nothing shared.
  double squares = 0;
  double weights = 0;
  for (const Ring& ring : rings) {
    double sum = 0;
    double weight_sum = 0;
    double square_sum = 0;
    for (const LineOfView& line : ring) {
      const double weight = 1 / (line.error.variance + kFloor);
      const double term = weight * line.error.offset_m;
      products += sum * term;
      pair_weights += weight_sum * weight;
      chance += square_sum * Square(term);
      sum += term;
      weight_sum += weight;
      square_sum += Square(term);
      squares += weight * (Square(line.error.offset_m) - line.error.variance);
      weights += weight;
    }
  }
  if (!(products > 3 * std::sqrt(chance))) return {};
  return {products / pair_weights, std::max(squares / weights, products / pair_weights)};
}

void ShareRings(int sensor, Problem& problem, std::vector<SharedErrors>& shared) {
  std::vector<LineOfView> lines;
  for (size_t i = 0; i < problem.observations.size(); ++i) {
    const Observation& observation = problem.observations[i];
    for (int line = 0; observation.sensor == sensor && line < std::ssize(observation.ranges.lines);
         ++line)
      lines.push_back({i, line, observation.evidence.lines[line], observation.ranges.lines[line]});
  }
  const double lines_per_view =
      static_cast<double>(lines.size()) /
      static_cast<double>(std::ranges::count(problem.observations, sensor, &Observation::sensor));
  const std::vector<Ring> rings = GroupByRing(std::move(lines));
  const RingVariance variance = EstimateRingVariance(rings);
  if (variance.shared == 0) return;
  // Each view's own plane has absorbed the mean and the slope of its lines' errors.
  const double sigma_m =
      std::sqrt(variance.shared * lines_per_view / std::max(lines_per_view - 2, 1.0));
  problem.initial.nuisance.SetBlock({Quantity::kRingOffsetsM, sensor},
                                    std::vector<Prior>(rings.size(), {sigma_m}));
  std::vector<double>& elevations_rad = problem.ring_elevations_rad[sensor];
  for (const Ring& ring : rings) {
    for (const LineOfView& line : ring) {
      SharedErrors& of_view = shared[line.observation];
      of_view.ring_of_line.resize(problem.observations[line.observation].evidence.lines.size(), -1);
      of_view.ring_of_line[line.line] = static_cast<int>(elevations_rad.size());
      of_view.ring_share = std::min(variance.shared / variance.total, kMostRingShare);
    }
    elevations_rad.push_back(ring[ring.size() / 2].identity.elevation_rad);
  }
}

}  // namespace

void ShareLidarErrors(const std::vector<Pose>& sensor_from_targets, Problem& problem) {
  std::vector<SharedErrors> shared(problem.observations.size());
  std::set<int> sensors;
  for (size_t i = 0; i < shared.size(); ++i) {
    const Observation& observation = problem.observations[i];
    if (!observation.evidence.lines.empty()) sensors.insert(observation.sensor);
    shared[i].dark_range_walk = std::ranges::any_of(
        observation.evidence.ranges, [](const RangeOnPlane& range) { return range.darkness > 0; });
    if (shared[i].dark_range_walk)
      problem.initial.nuisance.SetBlock({Quantity::kDarkRangeWalkM, observation.sensor},
                                        {kDarkRangeWalkPrior});
  }
  for (const int sensor : sensors) ShareRings(sensor, problem, shared);
  InParallel(static_cast<int>(shared.size()), [&](int i) {
    Observation& observation = problem.observations[i];
    if (shared[i].dark_range_walk || !shared[i].ring_of_line.empty())
      observation.ranges = SummariseRanges(observation.evidence, sensor_from_targets[i], shared[i]);
  });
}

}  // namespace boresight
