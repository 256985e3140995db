#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// A weight for each of a sensor's features, so that those of one structure count together for at
// most 1 / correlation. A structure is what lies in one small cell of direction and range, in any
// shot: a scene that is captured again brings the same errors again.
std::vector<double> WeighByStructure(const std::vector<Vector3>& points_m, double correlation);

// For each point, how many are at its azimuth about an axis, and at about its range. Where a
// sensor's lasers fire at the same azimuths, all their crossings of an upright edge err alike.
std::vector<int> CountAtSameAzimuth(const std::vector<Vector3>& points_m, const Vector3& axis);

// A number for the part of a sensor's view in which a point lies. Each is about 20 degrees wide.
int RegionOf(const Vector3& point_m);

}  // namespace boresight
