#include "core/assess/stated_values.h"

#include <cmath>
#include <stdexcept>

#include "core/assess/fit_checks.h"
#include "core/search/lens_posterior.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

Strength StrengthAgainst(const Estimate& estimate, const BlockId& id) {
  return Contains(estimate.rejections, id) ? Strength::kRejected : Strength::kSuspected;
}

void CheckSizes(const Solution& solution, Diagnoses& diagnoses) {
  const Estimate& estimate = solution.estimate;
  for (const BlockId& id : estimate.suspicions) {
    if (id.quantity != Quantity::kTargetScale) continue;
    diagnoses.push_back(
        {Reason::kTargetSizeMismatch,
         StrengthAgainst(estimate, id),
         {.target = solution.rig.targets[id.owner].name},
         figures::SizeError{id.owner, estimate.unheld.Values(id), estimate.Sigmas(id)}});
  }
  for (const int target : estimate.unchecked_targets) {
    if (Contains(estimate.rejections, {Quantity::kTargetScale, target})) continue;
    diagnoses.push_back({Reason::kTargetSizeUnchecked,
                         Strength::kSuspected,
                         {.target = solution.rig.targets[target].name},
                         figures::SizeUnchecked{}});
  }
}

void CheckSensorValues(const Solution& solution, Diagnoses& diagnoses) {
  const Estimate& estimate = solution.estimate;
  for (const BlockId& id : estimate.suspicions) {
    if (id.quantity == Quantity::kTargetScale || !estimate.sensors[id.owner]) continue;
    const Strength strength = StrengthAgainst(estimate, id);
    const double value = estimate.unheld.Value(id);
    if (id.quantity == Quantity::kFocalScale) {
      const double stated_fx = solution.inputs->stated_cameras()[id.owner].intrinsics().fx;
      diagnoses.push_back({Reason::kIntrinsicsMismatch,
                           strength,
                           {id.owner},
                           figures::FocalError{FocalChangeOf(value), estimate.Sigma(id), stated_fx,
                                               solution.refocused.contains(id.owner)}});
    } else if (id.quantity == Quantity::kRangeOffsetM) {
      const bool allowed_for =
          strength == Strength::kRejected && !(std::abs(value) > thresholds::kLargestRangeOffsetM);
      diagnoses.push_back({Reason::kRangeOffset,
                           allowed_for ? Strength::kNote : strength,
                           {id.owner},
                           figures::RangeOffset{value, estimate.Sigma(id)}});
    } else {
      throw std::logic_error("a tested quantity has no finding");
    }
  }
}

}  // namespace

void CheckStatedValues(const Solution& solution, Diagnoses& diagnoses) {
  // Observations that disagree bend the nuisance parameters, and would put the blame on the stated
  // values. So does a pose that is unconstrained.
  if (!solution.estimate.disputed.empty() ||
      (HasUnconstrainedPose(solution) && solution.estimate.rejections.empty()))
    return;
  CheckSizes(solution, diagnoses);
  CheckSensorValues(solution, diagnoses);
}

}  // namespace boresight
