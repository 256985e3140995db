#pragma once

// What a sensor with no noise would measure. The caller says how sure it is.

#include <vector>

#include "core/sensors/range_view.h"
#include "core/solve/rig.h"

namespace boresight::advice {

// Of a box or a board. None if it shows too little of itself to be found.
std::vector<RaysOnEdge> IdealEdges(const TargetModel& target, const Pose& sensor_from_target);

// The one ray in which a scanner crosses each edge that passes through its plane.
std::vector<RaysOnEdge> CutByScanPlane(const std::vector<RaysOnEdge>& edges,
                                       const Pose& sensor_from_target);

// Where the rays of these returns would meet a box or a board.
Evidence IdealRanges(const TargetModel& target, const Pose& sensor_from_target,
                     const std::vector<Return>& returns);

// Where they would meet a room's walls. None if the sensor is not well inside them.
Evidence IdealRanges(const std::vector<Plane>& walls, const Pose& sensor_from_room,
                     const std::vector<Return>& returns);

}  // namespace boresight::advice
