#pragma once

#include <vector>

#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Every objection to an estimate, and whatever else is worth saying of it.
std::vector<Finding> Assess(const Rig& rig, const Estimate& estimate,
                            const Association& association);

// For a view that was left out of the adjustment, for the reason given.
Finding RejectedView(const Rig& rig, const View& view, const std::string& why);

}  // namespace boresight
