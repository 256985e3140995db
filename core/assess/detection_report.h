#pragma once

#include <vector>

#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Adds to a solved result a detection for each view that was used or rejected, and a plot of each
// sensor's residuals.
void DescribeDetections(const Rig& rig, const Problem& problem, const Estimate& estimate,
                        Result& result);

}  // namespace boresight
