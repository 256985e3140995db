#include "core/targets/box/find_in_cloud.h"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "core/parallel.h"
#include "core/solve/thresholds.h"
#include "core/targets/box/cloud_evidence.h"

namespace boresight::box {
namespace {

constexpr double kMostCost = 20;
constexpr double kLengthSigma = 0.04;  // Relative, of an edge measured from the returns alone.
// The cost of assuming that the job misstates the whole box's scale, or the length of one edge.
constexpr double kWrongScaleCost = 8;
constexpr double kWrongEdgeCost = 11;
using thresholds::kLargestMisstatement;
// The lasers of one LiDAR can disagree by far more than neighbours along a scan line do.
constexpr double kMostLineOffsetM = 0.05;

Eigen::AlignedBox3d Widened(const Eigen::AlignedBox3d& crop_m, double by_m) {
  return {crop_m.min() - Vector3::Constant(by_m), crop_m.max() + Vector3::Constant(by_m)};
}

// Groups the queries into searches. Queries without a crop can share one, because a search for one
// box also finds boxes of up to nearly twice its size.
std::vector<CloudSearch> PlanSearches(std::vector<CloudQuery> queries, const ScanTraits& traits) {
  constexpr double kMostRatio = 1.85;
  std::ranges::stable_sort(queries, {}, [](const CloudQuery& q) { return q.size_m.minCoeff(); });
  std::vector<CloudSearch> searches;
  for (const CloudQuery& query : queries) {
    CloudSearch own{query.size_m.minCoeff(), query.size_m.maxCoeff(), traits, std::nullopt};
    if (query.crop_m) own.crop_m = Widened(*query.crop_m, 0.25 * own.shortest_edge_m);
    const auto shared = std::ranges::find_if(searches, [&](const CloudSearch& other) {
      return !own.crop_m && !other.crop_m &&
             own.shortest_edge_m < kMostRatio * other.shortest_edge_m;
    });
    if (shared == searches.end()) {
      searches.push_back(own);
    } else {
      shared->longest_edge_m = std::max(shared->longest_edge_m, own.longest_edge_m);
    }
  }
  return searches;
}

// A chi-squared for each edge's length. An edge may plausibly be longer than the part that was
// seen, up to where rays pass by it.
Vector3 LengthCosts(const CloudCuboid& found, const Vector3& size_m) {
  const double slack_m = 0.003 * found.corner.apex.norm() + 0.15 * found.sigma_m;
  constexpr double kMixedReturnsM = 0.015;  // Beams that straddle an edge enlarge a face.
  const Eigen::Array3d too_short = (found.seen_m - size_m).array() - slack_m - kMixedReturnsM;
  const Eigen::Array3d too_long = (size_m - found.limit_m).array() - slack_m;
  const Eigen::Array3d unseen = 0.25 * (size_m - found.seen_m).array();
  return (too_short.max(too_long).max(unseen).max(0) / (kLengthSigma * size_m.array())).square();
}

// The cost of the likelier misstatement of the size: a wrong scale, or one wrong edge.
double MisstatedCost(const CloudCuboid& found, const Vector3& size_m) {
  const Eigen::Array3d log_ratios = (found.seen_m.array() / size_m.array()).log();
  if (log_ratios.abs().maxCoeff() > std::log(kLargestMisstatement)) return kMostCost;
  const Vector3 costs = LengthCosts(found, size_m);
  return std::min(kWrongScaleCost + LengthCosts(found, size_m * std::exp(log_ratios.mean())).sum(),
                  kWrongEdgeCost + costs.sum() - costs.maxCoeff());
}

// One way to match a measured cuboid to a target: which target, and which axis is which.
struct TargetMatch {
  int target = 0;
  Matrix3 measured_from_target;
  Vector3 size_m;  // The stated size, along the cuboid's axes.
  double cost = 0;
  bool doubtful = false;
};

std::vector<TargetMatch> MatchTargets(const CloudCuboid& found,
                                      const std::vector<CloudQuery>& queries) {
  const Vector3 centre = found.AsCuboid().sensor_from_box.translation();
  std::vector<TargetMatch> matches;
  for (const CloudQuery& query : queries) {
    if (query.crop_m && query.crop_m->exteriorDistance(centre) > query.size_m.minCoeff() / 2)
      continue;
    for (const Matrix3& measured_from_target : AxisOrders()) {
      const Vector3 size_m = measured_from_target.cwiseAbs() * query.size_m;
      const double as_stated = LengthCosts(found, size_m).sum();
      const double misstated = MisstatedCost(found, size_m);
      const double cost = found.cost + std::min(as_stated, misstated);
      if (cost < kMostCost)
        matches.push_back(
            {query.target, measured_from_target, size_m, cost, misstated < as_stated});
    }
  }
  return matches;
}

// Roughly the log odds that the hits are a box rather than clutter. Counting hits alone would
// favour a loose fit that includes the box's surroundings.
double Merit(const CloudCuboid& found) {
  return found.hits * (1 - found.cost / (2 * kMostCost)) *
         std::log1p(found.seen_m.minCoeff() / (8 * found.sigma_along_lines_m));
}

// The cuboids that could be targets; of those that overlap, the best.
std::vector<CloudCuboid> FindCuboids(const RangeView& view, const std::vector<CloudQuery>& queries,
                                     const ScanTraits& traits) {
  const std::vector<CloudSearch> searches = PlanSearches(queries, traits);
  std::vector<std::vector<std::vector<CloudCuboid>>> found(searches.size());
  InParallel(static_cast<int>(searches.size()), [&](int s) {
    const CloudSearch& search = searches[s];
    const std::vector<Corner> corners = ProposeCorners(view, search);
    found[s].resize(corners.size());
    InParallel(static_cast<int>(corners.size()), [&](int i) {
      for (const double line_offset_m :
           {std::min(kMostLineOffsetM, search.shortest_edge_m / 5), 0.0}) {
        const auto cuboid = MeasureCuboid(view, corners[i], search, line_offset_m);
        if (cuboid && !MatchTargets(*cuboid, queries).empty()) found[s][i].push_back(*cuboid);
        if (!cuboid || cuboid->sigma_m < 1.3 * traits.noise_m) break;
      }
    });
  });
  std::vector<CloudCuboid> all;
  std::ranges::copy(found | std::views::join | std::views::join, std::back_inserter(all));
  std::ranges::stable_sort(all, std::greater(), Merit);
  std::vector<CloudCuboid> kept;
  for (const CloudCuboid& candidate : all) {
    const Vector3 centre = candidate.AsCuboid().sensor_from_box.translation();
    const auto holds_centre = [&](const CloudCuboid& other) {
      const Vector3 place = other.AsCuboid().sensor_from_box.inverse() * centre;
      return (place.array().abs() < other.seen_m.array() / 2).all();
    };
    if (std::ranges::none_of(kept, holds_centre)) kept.push_back(candidate);
  }
  return kept;
}

// An extra cost for a cuboid whose ends are hidden or that few rays hit. It would fit many sizes,
// so fitting the stated one is weaker evidence.
double UnboundedSizeCost(const CloudCuboid& found) {
  const Eigen::Array3d open =
      ((found.limit_m - found.seen_m).array() / found.seen_m.array()).min(kLargestMisstatement - 1);
  return 0.7 * (open / kLengthSigma).log1p().sum() + 150.0 / found.hits;
}

Hypothesis MakeCloudHypothesis(const CloudCuboid& found, const Evidence& evidence,
                               const TargetMatch& match) {
  // The visible faces stay where they were measured. Along other axes, the box stays centred.
  Vector3 span_m = found.seen_m;
  for (int k = 0; k < 3; ++k) {
    if (found.corner.has_face[k]) span_m[k] = match.size_m[k];
  }
  return {
      .target = match.target,
      .sensor_from_target =
          MakePose(found.AsCuboid().sensor_from_box.linear() * match.measured_from_target,
                   found.corner.apex + found.corner.axes * span_m / 2),
      .cost = match.cost + UnboundedSizeCost(found),
      .doubtful = match.doubtful,
      .evidence = Turned(Resized(evidence, found.seen_m, match.size_m),
                         match.measured_from_target.transpose()),
      .apparent_size_m = match.measured_from_target.transpose().cwiseAbs() * found.seen_m,
      .open_ended = (found.limit_m.array() > kLargestMisstatement * found.seen_m.array()).any()};
}

}  // namespace

std::vector<Hypothesis> FindInCloud(const RangeView& view, const std::vector<CloudQuery>& queries,
                                    double min_noise_m) {
  ScanTraits traits = EstimateTraits(view);
  traits.noise_m = std::max(traits.noise_m, min_noise_m);
  const std::vector<CloudCuboid> found = FindCuboids(view, queries, traits);
  std::vector<std::vector<Hypothesis>> by_detection(found.size());
  InParallel(static_cast<int>(found.size()), [&](int i) {
    Evidence evidence = GatherCloudEvidence(view, traits, found[i]);
    evidence.min_range_noise_m = min_noise_m;
    for (const TargetMatch& match : MatchTargets(found[i], queries))
      by_detection[i].emplace_back(MakeCloudHypothesis(found[i], evidence, match)).detection = i;
  });
  std::vector<Hypothesis> hypotheses;
  std::ranges::move(std::views::join(by_detection), std::back_inserter(hypotheses));
  return hypotheses;
}

}  // namespace boresight::box
