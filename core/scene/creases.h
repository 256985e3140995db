#pragma once

#include <vector>

#include "core/scene/edge_agreement.h"

namespace boresight {

// Where one surface ends and another starts, by a jump or a crease, along the sensor's scan and
// across it. Only those that neighbouring rays place to a fraction of a degree.
std::vector<DepthEdge> FindSilhouettesAndCreases(const RangeView& view);

}  // namespace boresight
