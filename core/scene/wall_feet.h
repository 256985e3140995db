#pragma once

#include <vector>

#include "core/geometry/plane.h"
#include "core/scene/edge_points.h"

namespace boresight {

// The ground and any ceiling: large planes that the columns run along. Normals face the sensor.
std::vector<Plane> FindLevels(const ScanGrid& grid, const std::vector<ScanChain>& columns);

// Creases at which something upright stands on a level. The level gives the slope, so one return
// before the foot is enough, where a crease between two runs needs three.
std::vector<EdgePoint> FindWallFeet(const ScanGrid& grid, const ScanChain& column,
                                    const Plane& level);

}  // namespace boresight
