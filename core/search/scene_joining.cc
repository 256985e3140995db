#include "core/search/scene_joining.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using Use = SceneOutcome::Use;

// The scene's shift of a pair's own sensor, as Difference(scene's pose, targets' pose).
Vector6 ShiftOfSensor(const Solution& solution, const SceneOutcome::Pair& pair) {
  const SceneLink& link = pair.fit.link;
  const Pose a_from_b = solution.PoseOf(link.a).inverse() * solution.PoseOf(link.b);
  const Pose shifted = Perturb(a_from_b, pair.agreement->shift);
  const int moved = pair.Moved(solution.rig.reference);
  return Difference(moved == link.b ? solution.PoseOf(link.a) * shifted
                                    : solution.PoseOf(link.b) * shifted.inverse(),
                    solution.PoseOf(moved));
}

Use Judge(const Solution& solution, const SceneOutcome::Pair& pair) {
  const Rig& rig = solution.rig;
  const LinkAgreement& agreement = *pair.agreement;
  const auto in_tolerances = [&](const Vector6& shift) {
    return std::max(shift.head<3>().norm() / rig.ToleranceM(pair.sensor),
                    shift.tail<3>().norm() / rig.ToleranceRad(pair.sensor));
  };
  if (agreement.chi_squared > thresholds::kSceneDisagreement) {
    return in_tolerances(pair.shift) > thresholds::kSceneShiftShareOfTolerance ? Use::kDisagrees
                                                                               : Use::kSetAside;
  }
  const int placements = std::min(CountPlacements(solution.estimate, pair.sensor),
                                  CountPlacements(solution.estimate, pair.Other()));
  return placements <= thresholds::kPlacementsThatMayAllErr &&
                 agreement.nudge_log_odds > thresholds::kNudgeLogOdds &&
                 in_tolerances(agreement.left_by_nudge) > thresholds::kSceneShiftShareOfTolerance
             ? Use::kSuspected
             : Use::kJoined;
}

// What was taken for a target, and is in doubt, must not pull on a pose that the scene gives.
void DropClutter(const Solution& solution, Problem& problem) {
  std::erase_if(problem.observations, [&](const Observation& observation) {
    return std::ranges::count(solution.saw_only_clutter, observation.sensor) > 0;
  });
  DropLoneObservations(problem);
}

// The scene measures a range offset at many distances, so the poses need not take it as zero.
void ReleaseRangeOffset(const BlockId& id, NuisanceParameters& nuisance) {
  if (id.quantity != Quantity::kRangeOffsetM) return;
  Prior prior = std::ranges::find(nuisance.blocks(), id, &NuisanceParameters::Block::id)->priors[0];
  prior.hold = Prior::Hold::kNever;
  nuisance.SetBlock(id, {prior});
}

void AdjustWithLinks(Solution& solution) {
  Problem& problem = solution.problem;
  std::vector<Pose>& poses = problem.initial.reference_from_sensor;
  std::vector<bool> placed;
  for (const auto& own : solution.estimate.sensors) {
    placed.push_back(own.has_value());
    if (own) problem.least_inflation = std::max(problem.least_inflation, own->inflation);
  }
  for (const SceneOutcome::Pair& pair : solution.scene.pairs) {
    if (!pair.IsJoined()) continue;
    const SceneLink& link = problem.links.emplace_back(pair.fit.link);
    if (!placed[link.a])
      poses[link.a] = poses[link.b] * link.a_from_b.inverse();
    else if (!placed[link.b])
      poses[link.b] = poses[link.a] * link.a_from_b;
    placed[link.a] = placed[link.b] = true;
    for (const BlockId& id : link.blocks) ReleaseRangeOffset(id, problem.initial.nuisance);
  }
  if (problem.links.empty()) return;
  if (!solution.saw_only_clutter.empty()) DropClutter(solution, problem);
  solution.estimate = EstimatePoses(solution.rig, problem);
}

// However many shots there are, a lag at a steady speed looks just like another mounting.
void AllowForTiming(Solution& solution) {
  for (int i = 0; i < solution.inputs->sensors(); ++i) {
    if (!solution.estimate.sensors[i] || i == solution.rig.reference) continue;
    solution.estimate.sensors[i]->error.covariance += UnderWayCovariance();
  }
}

}  // namespace

int CountPlacements(const Estimate& estimate, int sensor) {
  double count = 0;
  for (const Observation& observation : estimate.observations)
    count += observation.sensor == sensor ? observation.weight : 0;
  return static_cast<int>(std::lround(count));
}

Matrix6 UnderWayCovariance() {
  Vector6 variances;
  variances << Vector3::Constant(Square(thresholds::kUnderWaySigmaM)),
      Vector3::Constant(Square(thresholds::kUnderWaySigmaRad));
  return variances.asDiagonal();
}

void JoinScene(Solution& solution, SceneFeatures::Clouds prepared) {
  const Job& job = solution.inputs->job();
  solution.scene = MatchScene(solution, std::move(prepared));
  SceneOutcome& scene = solution.scene;
  for (int i = 0; i < solution.inputs->sensors(); ++i) {
    if (solution.estimate.sensors[i]) scene.by_targets[i] = solution.estimate.sensors[i]->error;
  }
  for (SceneOutcome::Pair& pair : scene.pairs) {
    if (!scene.by_targets.contains(pair.sensor) || !scene.by_targets.contains(pair.Other()))
      continue;
    pair.agreement = CompareLink(pair.fit.link, solution.estimate);
    pair.shift = ShiftOfSensor(solution, pair);
    pair.use = Judge(solution, pair);
  }
  AdjustWithLinks(solution);
  // Where the two differ, the truth may be with either.
  for (const SceneOutcome::Pair& pair : scene.pairs) {
    if (pair.IsJoined()) continue;
    const int moved = pair.Moved(solution.rig.reference);
    solution.estimate.sensors[moved]->error.covariance += pair.shift * pair.shift.transpose() / 3;
  }
  if (job.moving) AllowForTiming(solution);
}

}  // namespace boresight
