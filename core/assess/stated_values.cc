#include "core/assess/stated_values.h"

#include <algorithm>
#include <cmath>

#include "core/assess/fit_checks.h"
#include "core/solve/thresholds.h"

namespace boresight {

void CheckStatedValues(const Solution& solution, Diagnoses& diagnoses) {
  const Estimate& estimate = solution.estimate;
  const Rejections& rejected = estimate.rejections;
  // Observations that disagree bend the nuisance parameters, and would put the blame on the stated
  // values. So does a pose that is unconstrained.
  if (!estimate.disputed.empty() ||
      (HasUnconstrainedPose(solution) && rejected.misstated_targets.empty() &&
       rejected.biased_sensors.empty()))
    return;
  const auto strength = [](const std::vector<int>& among, int i) {
    return std::ranges::count(among, i) > 0 ? Strength::kRejected : Strength::kSuspected;
  };
  for (const int i : estimate.suspicions.misstated_targets) {
    const int first = estimate.model.Stretch(i);
    diagnoses.push_back({Reason::kTargetSizeMismatch,
                         strength(rejected.misstated_targets, i),
                         {.target = solution.rig.targets[i].name},
                         figures::SizeError{i, estimate.departures.segment<3>(first),
                                            estimate.departure_sigmas.segment<3>(first)}});
  }
  for (const int i : estimate.unchecked_targets) {
    if (strength(rejected.misstated_targets, i) == Strength::kRejected) continue;
    diagnoses.push_back({Reason::kTargetSizeUnchecked,
                         Strength::kSuspected,
                         {.target = solution.rig.targets[i].name},
                         figures::SizeUnchecked{}});
  }
  for (const int i : estimate.suspicions.biased_sensors) {
    if (!estimate.sensors[i]) continue;
    const Strength own = strength(rejected.biased_sensors, i);
    const double bias = estimate.departures[Parameters::Bias(i)];
    const double sigma = estimate.departure_sigmas[Parameters::Bias(i)];
    if (solution.rig.sensors[i].is_camera) {
      diagnoses.push_back({Reason::kIntrinsicsMismatch,
                           own,
                           {i},
                           figures::FocalError{bias, sigma, solution.cameras[i].intrinsics().fx}});
      continue;
    }
    const bool allowed_for =
        own == Strength::kRejected && !(std::abs(bias) > thresholds::kLargestRangeOffsetM);
    diagnoses.push_back({Reason::kRangeOffset,
                         allowed_for ? Strength::kNote : own,
                         {i},
                         figures::RangeOffset{bias, sigma}});
  }
}

}  // namespace boresight
