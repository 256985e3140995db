#include "core/assess/clutter.h"

#include <algorithm>

#include "core/solve/thresholds.h"

namespace boresight {
namespace {

bool IsHinted(const Solution& solution, const View& view) {
  const std::string& name = solution.rig.targets[view.target].name;
  for (int sensor = 0; sensor < solution.inputs->sensors(); ++sensor) {
    if (solution.inputs->FindHint(view.shot, sensor, name) != nullptr) return true;
  }
  return false;
}

bool IsOpenEnded(const Solution& solution, const View& view) {
  return std::ranges::any_of(solution.association.tracks, [&](const Track& track) {
    return track.shot == view.shot && track.target == view.target &&
           std::ranges::any_of(track.elements, [&](const Track::Element& element) {
             return solution.detections.hypotheses[element.hypothesis].open_ended;
           });
  });
}

bool MayBeClutter(const Solution& solution, const View& view) {
  const Estimate& estimate = solution.estimate;
  const SensorEstimate& sensor = *estimate.sensors[view.sensor];
  const TargetModel::Imitation imitation = solution.rig.targets[view.target].imitation;
  if (imitation == TargetModel::Imitation::kNever ||
      (imitation == TargetModel::Imitation::kInFewViews &&
       sensor.observations >= thresholds::kViewsThatRuleOutClutter) ||
      IsHinted(solution, view))
    return false;
  const bool unconfirmed = std::ranges::count(estimate.unmeasured_targets, view.target) > 0 ||
                           (std::ranges::count(estimate.unchecked_targets, view.target) > 0 &&
                            sensor.error.Translation95() > thresholds::kUnconstrainedM);
  if (unconfirmed && IsOpenEnded(solution, view)) return true;
  const BlockId scale{Quantity::kTargetScale, view.target};
  return Contains(estimate.suspicions, scale) &&
         (estimate.unheld.Values(scale).cwiseAbs().maxCoeff() >
              thresholds::kLargestMismeasurement ||
          sensor.error.Translation95() > thresholds::kLargestRadiusOfAMisfitM);
}

}  // namespace

void DiscardPosesFromClutter(Solution& solution) {
  for (int sensor = 0; sensor < solution.inputs->sensors(); ++sensor) {
    const auto is_sound = [&](const View& view) {
      return view.sensor == sensor && !MayBeClutter(solution, view);
    };
    if (!solution.estimate.sensors[sensor] || sensor == solution.rig.reference ||
        std::ranges::any_of(solution.estimate.views, is_sound))
      continue;
    solution.estimate.sensors[sensor].reset();
    solution.saw_only_clutter.push_back(sensor);
  }
}

}  // namespace boresight
