#include "core/scene/edge_alignment.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/scene/edge_problem.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// Under way, a sweep and a rolling shutter stretch the scene as another focal length would.
constexpr double kUnderWayFocalSigma = 0.015;

double MedianRangeM(const std::vector<EdgeShot>& shots) {
  std::vector<double> ranges_m;
  for (const EdgeShot& shot : shots) {
    for (const EdgePoint& edge : shot.edges) ranges_m.push_back(edge.point_m.norm());
  }
  return Median(std::move(ranges_m));
}

// A turn of the camera about what it looks at moves few edges, so that valley may hold several
// optima. An approach blurs them into one, and does not always end at the right one.
std::vector<MixtureFit> FitsAlongValleys(const EdgeProblem& problem, const MixtureFit& best,
                                         double range_m) {
  const Eigen::Translation3d pivot(0, 0, range_m);
  std::vector<MixtureFit> fits;
  for (int axis = 0; axis < 2; ++axis) {
    for (const double turn_deg : {-1.0, -0.5, 0.5, 1.0}) {
      fits.emplace_back(best).a_from_b = pivot *
                                         Eigen::AngleAxisd(Radians(turn_deg), Vector3::Unit(axis)) *
                                         pivot.inverse() * best.a_from_b;
    }
  }
  InParallel(static_cast<int>(fits.size()),
             [&](int i) { fits[i] = problem.Settle(problem.Settle(fits[i])); });
  return fits;
}

}  // namespace

std::vector<EdgePoint> EdgesInView(const std::vector<EdgePoint>& edges, const Camera& camera,
                                   const PosePrior& prior) {
  const double margin_px = prior.slack_rad * camera.intrinsics().fx;
  std::vector<EdgePoint> kept;
  std::ranges::copy_if(edges, std::back_inserter(kept), [&](const EdgePoint& edge) {
    const auto pixel = camera.Project(prior.a_from_b * edge.point_m);
    return pixel && camera.Contains(*pixel, -margin_px);
  });
  return kept;
}

std::optional<PairFit> AlignEdges(const std::vector<EdgeShot>& shots, const Camera& camera,
                                  const EdgeOptions& options) {
  const auto& [prior, moving, is_placed] = options;
  std::vector<Pose> starts = SearchEdgePoses(shots, camera, prior);
  if (starts.empty()) return std::nullopt;
  starts.push_back(prior.a_from_b);
  EdgeProblem problem(shots, camera, moving);
  std::vector<MixtureFit> fits(starts.size());
  InParallel(static_cast<int>(starts.size()),
             [&](int i) { fits[i] = problem.Approach(starts[i]); });
  std::ranges::stable_sort(fits, std::greater(), &MixtureFit::log_odds);
  // Chance has more tries in a wider search.
  const double least = thresholds::kSceneMatchLogOdds +
                       thresholds::kSceneMatchPerLogSlack * std::log(prior.slack_rad / Radians(1));
  if (!(fits.front().log_odds > least)) return std::nullopt;
  const double range_m = MedianRangeM(shots);
  // Other places, or targets, would show up a false optimum.
  if (!is_placed && shots.size() <= 2) {
    std::ranges::move(FitsAlongValleys(problem, fits.front(), range_m), std::back_inserter(fits));
    std::ranges::stable_sort(fits, std::greater(), &MixtureFit::log_odds);
  }
  MixtureFit best = fits.front();
  const auto [uncertainty, centre] = problem.Finish(best);
  const double floor_rad = thresholds::kSceneSharedNoise * uncertainty.noise;
  const double floor_m = floor_rad * range_m;
  PairFit fit =
      SummariseFit(best, uncertainty, fits.front().log_odds, {fits.begin() + 1, fits.end()},
                   {floor_m, floor_m, floor_m, floor_rad, floor_rad, floor_rad,
                    moving ? kUnderWayFocalSigma : 4 * floor_rad, 4 * floor_m});
  fit.centre = centre;
  fit.rms_residual *= camera.intrinsics().fx;
  fit.models[1].beam = {std::max(2 * best.values[kDivergenceValue], 0.0),
                        std::max(2 * best.values[kApertureValue], 0.0)};
  return fit;
}

double CountIndependentEdges(const std::vector<EdgeShot>& shots) {
  const std::vector<double> weights = WeighEdges(shots);
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}

std::vector<EdgeMiss> MeasureEdgeMisses(const std::vector<EdgeShot>& shots, const Camera& camera,
                                        const SceneLink& fitted, const Pose& camera_from_lidar,
                                        double range_offset_m) {
  constexpr double kLikely = 0.6;
  const EdgeProblem problem(shots, camera, false);
  MixtureFit fit = problem.Approach(fitted.a_from_b);
  EdgeProblem::Sources sources;
  const Correspondences found = problem.Match(fit, kFineReachRad, false, &sources);
  std::vector<CandidateWeight> weights;
  WeighCandidates(found, fit, {}, weights);
  const Vector6 moved = Difference(camera_from_lidar, fit.a_from_b);
  std::vector<EdgeMiss> misses;
  for (size_t k = 0; k < sources.size(); ++k) {
    const Correspondences::Feature& feature = found.features[k];
    for (int i = feature.first; i < feature.end; ++i) {
      if (weights[i].probability < kLikely) continue;
      const Correspondences::Candidate& candidate = found.candidates[i];
      const double angle_rad = candidate.residual + candidate.per_pose.dot(moved) +
                               found.TermsOf(candidate)[kOffsetValue].slope * range_offset_m;
      misses.push_back({shots[feature.shot].shot, sources[k]->point_m.norm(),
                        std::abs(angle_rad) * camera.intrinsics().fx});
    }
  }
  return misses;
}

}  // namespace boresight
