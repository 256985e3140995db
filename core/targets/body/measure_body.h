#pragma once

#include <optional>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Measures the vehicle's body from its boards and the ground, in the clouds of the LiDARs that have
// a pose. Gives nothing if the job has no boards, or adds a finding that says why not.
std::optional<BodyResult> MeasureBody(const Inputs& inputs, const Estimate& estimate,
                                      std::vector<Finding>& findings);

}  // namespace boresight
