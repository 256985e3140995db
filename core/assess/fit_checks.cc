#include "core/assess/fit_checks.h"

#include <algorithm>
#include <set>

#include "core/assess/scene_findings.h"
#include "core/assess/stated_frames.h"
#include "core/search/scene_joining.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

bool IsUnconstrained(const Rig& rig, int sensor, const PoseError& error) {
  using thresholds::kUnconstrainedTolerances;
  return error.Translation95() > std::max(kUnconstrainedTolerances * rig.ToleranceM(sensor),
                                          thresholds::kUnconstrainedM) ||
         error.Rotation95() > std::max(kUnconstrainedTolerances * rig.ToleranceRad(sensor),
                                       thresholds::kUnconstrainedRad);
}

void CheckEdgeNoise(const Solution& solution, int sensor, Diagnoses& diagnoses) {
  const double noise = solution.estimate.sensors[sensor]->angle_noise;
  const auto is_of_a_shape = [&](const View& view) {
    return view.sensor == sensor && solution.rig.targets[view.target].HasStatedSize();
  };
  if (solution.rig.sensors[sensor].is_camera && noise > thresholds::kLargestEdgeNoisePx &&
      std::ranges::any_of(solution.estimate.views, is_of_a_shape))
    diagnoses.push_back({Reason::kPoorFit, Strength::kRejected, {sensor}, figures::PoorFit{noise}});
}

void CheckUncertainty(const Solution& solution, int sensor, Diagnoses& diagnoses) {
  const Rig& rig = solution.rig;
  const PoseError error = ReportedError(solution, sensor);
  const auto weakest = [&](int first, bool too_weak) -> std::optional<char> {
    int axis = 0;
    error.SecondMoment().diagonal().segment<3>(first).maxCoeff(&axis);
    return too_weak ? std::optional("xyz"[axis]) : std::nullopt;
  };
  const auto along = weakest(0, !(error.Translation95() <= rig.ToleranceM(sensor)));
  const auto about = weakest(3, !(error.Rotation95() <= rig.ToleranceRad(sensor)));
  if (!along && !about) return;
  figures::Uncertainty figures = {
      error.Translation95(), error.Rotation95(), along, about, IsUnconstrained(rig, sensor, error),
      std::nullopt};
  const std::vector<View>& views = solution.estimate.views;
  if (const auto view = std::ranges::find(views, sensor, &View::sensor); view != views.end())
    figures.target = view->target;
  figures.under_way = solution.inputs->job().moving;
  // Timing loosens every axis alike, and is named by itself.
  Matrix6 moment = error.SecondMoment();
  if (figures.under_way) moment -= UnderWayCovariance();
  for (int k = 0; k < 6; ++k) {
    PoseError alone;
    alone.covariance(k, k) = moment(k, k);
    // A sensor that is not quite level shows a little of a free axis in the others.
    const bool leads = moment(k, k) > 0.02 * moment.diagonal().segment<3>(k < 3 ? 0 : 3).maxCoeff();
    if (leads && IsUnconstrained(rig, sensor, alone))
      (k < 3 ? figures.free_along : figures.free_about) += "xyz"[k % 3];
  }
  diagnoses.push_back({Reason::kTooUncertain, Strength::kSuspected, {sensor}, figures});
}

void CheckMounting(const Solution& solution, int sensor, Diagnoses& diagnoses) {
  using thresholds::kMountingSlacks;
  const auto prior = StatedPosePrior(solution.rig, solution.rig.reference, sensor);
  if (!prior) return;
  const PoseError& error = solution.estimate.sensors[sensor]->error;
  const Vector6 off = Difference(solution.PoseOf(sensor), prior->a_from_b);
  if (off.head<3>().norm() < kMountingSlacks * prior->slack_m + error.Translation95() &&
      off.tail<3>().norm() < kMountingSlacks * prior->slack_rad + error.Rotation95()) {
    return;
  }
  diagnoses.push_back({prior->from_nominals ? Reason::kNominalMismatch : Reason::kSensorMoved,
                       Strength::kRejected,
                       {sensor},
                       figures::MountingError{off}});
}

}  // namespace

void CheckConvergence(const Solution& solution, Diagnoses& diagnoses) {
  if (!solution.estimate.converged)
    diagnoses.push_back({Reason::kNotConverged, Strength::kSuspected, {}, figures::NotConverged{}});
}

void CheckAgreement(const Solution& solution, Diagnoses& diagnoses) {
  for (const auto& [sensor, difference] : solution.association.ambiguities) {
    if (!solution.estimate.sensors[sensor] || SceneConfirms(solution, sensor, difference)) continue;
    diagnoses.push_back(
        {Reason::kAmbiguous, Strength::kSuspected, {sensor}, figures::RivalPose{difference}});
  }
  for (const View& view : solution.estimate.outliers) {
    diagnoses.push_back({Reason::kShotRejected, Strength::kNote, SubjectOf(solution.rig, view),
                         figures::Outlier{}});
  }
  for (const View& view : solution.estimate.disputed) {
    diagnoses.push_back({Reason::kInconsistent, Strength::kRejected, SubjectOf(solution.rig, view),
                         figures::Disputed{}});
  }
}

void CheckEachSensor(const Solution& solution, Diagnoses& diagnoses) {
  for (int sensor = 0; sensor < std::ssize(solution.rig.sensors); ++sensor) {
    if (!solution.estimate.sensors[sensor]) continue;
    CheckEdgeNoise(solution, sensor, diagnoses);
    if (sensor == solution.rig.reference) continue;
    CheckUncertainty(solution, sensor, diagnoses);
    CheckMounting(solution, sensor, diagnoses);
  }
}

void CheckObjections(const Solution& solution, Diagnoses& diagnoses) {
  std::set<const HypothesisNotes*> told;  // Several views may share one.
  for (const Track& track : solution.association.tracks) {
    for (const Track::Element& element : track.elements) {
      const Hypothesis& h = solution.detections.hypotheses[element.hypothesis];
      const View view{h.shot, h.sensor, h.target};
      if (!h.notes || h.notes->objection.empty() ||
          std::ranges::count(solution.estimate.views, view) == 0 ||
          !told.insert(h.notes.get()).second)
        continue;
      diagnoses.push_back({Reason::kAmbiguous, Strength::kSuspected, SubjectOf(solution.rig, view),
                           figures::Objection{h.notes->objection}});
    }
  }
}

bool HasUnconstrainedPose(const Solution& solution) {
  const auto& sensors = solution.estimate.sensors;
  for (int i = 0; i < std::ssize(sensors); ++i) {
    if (!sensors[i] || !IsUnconstrained(solution.rig, i, sensors[i]->error)) continue;
    // An error that is wide only because the surroundings disagree leaves the targets fit to be
    // tested.
    const auto alone = solution.scene.by_targets.find(i);
    if (alone == solution.scene.by_targets.end() || IsUnconstrained(solution.rig, i, alone->second))
      return true;
  }
  return false;
}

}  // namespace boresight
