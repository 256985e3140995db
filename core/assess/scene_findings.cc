#include "core/assess/scene_findings.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/search/scene_joining.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

void AddContribution(const Solution& solution, int sensor, const PairFit& fit,
                     SceneContribution& scene) {
  scene.shots = std::max(scene.shots, fit.shots);
  scene.structures += fit.structures;
  const Matrix6 joined = solution.estimate.sensors[sensor]->error.SecondMoment();
  const auto alone = solution.scene.by_targets.find(sensor);
  const auto share = [&](int first) {
    if (alone == solution.scene.by_targets.end()) return 1.0;
    return std::clamp(1 - joined.diagonal().segment<3>(first).sum() /
                              alone->second.SecondMoment().diagonal().segment<3>(first).sum(),
                      0.0, 1.0);
  };
  scene.translation_share = share(0);
  scene.rotation_share = share(3);
  Vector6 floors;
  floors << Vector3::Constant(Square(fit.floor_m) * scene.translation_share),
      Vector3::Constant(Square(fit.floor_rad) * scene.rotation_share);
  scene.shared_covariance = floors.cwiseMin(joined.diagonal()).asDiagonal();
  if (solution.inputs->job().moving) scene.shared_covariance += UnderWayCovariance();
}

}  // namespace

bool SceneConfirms(const Solution& solution, int camera, const Vector6& rival) {
  if (!solution.rig.sensors[camera].is_camera) return false;
  return std::ranges::any_of(solution.scene.pairs, [&](const SceneOutcome::Pair& pair) {
    const PoseError error = pair.Error();
    return pair.sensor == camera && pair.use == SceneOutcome::Use::kJoined && pair.agreement &&
           pair.fit.log_odds > thresholds::kSceneConfirmationLogOdds &&
           error.Translation95() < thresholds::kSceneConfirmationM &&
           error.Rotation95() < thresholds::kSceneConfirmationRad &&
           (rival.isZero() || rival.head<3>().norm() > 2 * error.Translation95() ||
            rival.tail<3>().norm() > 2 * error.Rotation95());
  });
}

void CheckScene(const Solution& solution, Diagnoses& diagnoses) {
  using Use = SceneOutcome::Use;
  const Estimate& estimate = solution.estimate;
  // A stated value that is wrong parts the scene from the targets too, and has its own finding.
  // Only one that blocks will do: a nudge can pass for a range offset, which the poses allow for.
  const bool is_explained = std::ranges::any_of(diagnoses, [](const Diagnosis& other) {
    return other.Blocks() &&
           (other.reason == Reason::kTargetSizeMismatch ||
            other.reason == Reason::kIntrinsicsMismatch || other.reason == Reason::kRangeOffset);
  });
  for (const SceneOutcome::Pair& pair : solution.scene.pairs) {
    const int sensor = pair.Moved(solution.rig.reference);
    const int other = pair.fit.link.a + pair.fit.link.b - sensor;
    if (pair.use == Use::kDisagrees || (pair.use == Use::kSuspected && !is_explained)) {
      diagnoses.push_back({Reason::kSceneDisagrees,
                           pair.use == Use::kDisagrees ? Strength::kRejected : Strength::kSuspected,
                           {sensor},
                           figures::SceneConflict{other, pair.shift,
                                                  std::min(CountPlacements(estimate, sensor),
                                                           CountPlacements(estimate, other)),
                                                  pair.fit.structures}});
    }
    // A nearer rival is only part of the uncertainty.
    const auto& rival = pair.fit.rival;
    if (!pair.agreement && rival &&
        (rival->head<3>().norm() > thresholds::kUnconstrainedM ||
         rival->tail<3>().norm() > thresholds::kUnconstrainedRad))
      diagnoses.push_back(
          {Reason::kAmbiguous, Strength::kSuspected, {sensor}, figures::RivalPose{*rival}});
  }
  for (const int camera : solution.scene.should_have_matched) {
    if (estimate.sensors[camera] && CountPlacements(estimate, camera) == 1 && !is_explained)
      diagnoses.push_back(
          {Reason::kSceneDisagrees, Strength::kSuspected, {camera}, figures::SceneAtOdds{}});
  }
  for (const auto& [sensor, miss] : solution.scene.misses) {
    if (solution.targets.empty() && miss == SceneOutcome::Miss::kNoMatch &&
        (!estimate.sensors[sensor] ||
         (sensor == solution.rig.reference && solution.scene.pairs.empty())))
      diagnoses.push_back(
          {Reason::kTooUncertain, Strength::kSuspected, {sensor}, figures::SceneUnmatched{}});
  }
}

void DescribeScene(const Solution& solution, int sensor, SensorResult& result) {
  const bool saw_targets = solution.estimate.sensors[sensor]->observations > 0;
  for (const SceneOutcome::Pair& pair : solution.scene.pairs) {
    const PairFit& fit = pair.fit;
    if (!pair.IsJoined() || (fit.link.a != sensor && fit.link.b != sensor)) continue;
    if (sensor != solution.rig.reference)
      AddContribution(solution, sensor, fit, result.scene ? *result.scene : result.scene.emplace());
    const bool of_edges = solution.rig.sensors[fit.link.a].is_camera;
    if (!saw_targets && of_edges == solution.rig.sensors[sensor].is_camera)
      (of_edges ? result.residual_px : result.residual_m) = fit.rms_residual;
    if (!result.lidar_model) continue;
    const LidarModel& measured = fit.models[fit.link.a == sensor ? 0 : 1];
    if (result.lidar_model->beam.RadiusM(1) == 0) result.lidar_model->beam = measured.beam;
    if (result.lidar_model->rings.empty()) result.lidar_model->rings = measured.rings;
  }
}

}  // namespace boresight
