#pragma once

#include "core/solve/estimator.h"

namespace boresight {

// Sets what the scene says of two sensors against an estimate from the targets alone. Joined
// blindly, a target that moved would drag the pose with it, and both would vouch for the result.
struct LinkAgreement {
  // With sizes, focal lengths and range offsets free, so that no stated value can explain it.
  double chi_squared = 0;
  // With those as the estimate has them: that the targets were shifted between two captures, rather
  // than not.
  double nudge_log_odds = 0;
  // How far the scene would move b against a, in a's frame, in the directions that it fixes.
  Vector6 shift = Vector6::Zero();
  // How far off such a nudge would leave the pose, were the two joined.
  Vector6 left_by_nudge = Vector6::Zero();
};

// The estimate must place both sensors.
LinkAgreement CompareLink(const SceneLink& link, const Estimate& estimate);

}  // namespace boresight
