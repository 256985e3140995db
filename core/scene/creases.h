#pragma once

#include <vector>

#include "core/scene/edge_agreement.h"

namespace boresight {

// Finds silhouettes (jumps in range) and creases, both along the sensor's scan lines and across
// them. Only edges that neighbouring rays locate to a fraction of a degree are returned.
std::vector<DepthEdge> FindSilhouettesAndCreases(const RangeView& view);

}  // namespace boresight
