#pragma once

#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

// The returns that are nearer to the sensor than any other within about `radius_m`. Every
// free-standing object has one, so they are the seeds of the search for a target.
std::vector<Vector3> NearestPoints(const RangeView& view, double radius_m);

// At most `most` of the points in a ball.
std::vector<Vector3> PointsAround(const RangeView& view, const Vector3& centre, double radius_m,
                                  size_t most);

}  // namespace boresight
