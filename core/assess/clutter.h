#pragma once

#include "core/search/solution.h"

namespace boresight {

// Takes away the pose of each sensor that has seen only what may be furniture. That is an object
// which no hint points to and which
// - is far from the stated size, or
// - is suspected of another size, and places the sensor little better than a nominal would, or
// - runs into something else at one end, and is too far away for its size to be confirmed.
void DiscardPosesFromClutter(Solution& solution);

}  // namespace boresight
