#pragma once

#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

// The returns that are nearer than any other within about `radius_m`. Every free-standing thing
// has one, so they are the places to look for a target.
std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m);

// The points in a ball, thinned.
std::vector<Vector3> PointsAround(const RangeView& view, const Vector3& centre, double radius_m,
                                  size_t most);

}  // namespace boresight
