#pragma once

#include <vector>

#include "core/sensors/scan_traits.h"
#include "core/solve/evidence.h"

namespace boresight {

// Gives the evidence's ranges what the sensor's model needs to know of them: their scan lines, if
// the sensor has any, and their darkness. `returns` are theirs, in the same order.
void DescribeRanges(const std::vector<Return>& returns, const ScanTraits& traits,
                    Evidence& evidence);

}  // namespace boresight
