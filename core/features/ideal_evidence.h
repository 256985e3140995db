#pragma once

// What a sensor with no noise would measure. The caller says how sure each measurement is.

#include <vector>

#include "core/geometry/polygon.h"
#include "core/sensors/range_view.h"
#include "core/solve/evidence.h"

namespace boresight {

// `outward` is as in RaysOnEdge.
RaysOnEdge IdealEdge(const Pose& sensor_from_target, const Vector3& start_m, const Vector3& end_m,
                     double outward);

// The one ray in which a scanner crosses each edge that passes through its plane.
std::vector<RaysOnEdge> CutByScanPlane(const std::vector<RaysOnEdge>& edges,
                                       const Pose& sensor_from_target);

// Where the rays of `returns` would meet these faces of a prism, which has the cross-section
// `section` and reaches half of `depth_m` to each side of z = 0.
Evidence IdealRangesOnPrism(std::vector<Plane> faces, const Polygon& section, double depth_m,
                            const Pose& sensor_from_prism, const std::vector<Return>& returns);

// Where they would meet a room's walls. There are none unless the sensor is well inside the room.
Evidence IdealRangesInRoom(const std::vector<Plane>& walls, const Pose& sensor_from_room,
                           const std::vector<Return>& returns);

}  // namespace boresight
