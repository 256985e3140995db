#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// For a check: captures drawn with each sensor's `previous` pose, beside the same with the result's
// if it has one. A camera gets overlays, and a range sensor views from above with another's cloud.
// There are at most two for a sensor and twelve in all, those of the sensors that moved most first.
std::vector<Artifact> DrawComparisons(const Solution& solution, bool solved);

}  // namespace boresight
