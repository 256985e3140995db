#pragma once

#include <optional>

#include "core/sensors/point_cloud.h"

namespace boresight {

// Recovers where a spinning LiDAR stands in a cloud that is published in another frame, such as the
// vehicle's. Each scan line lies on a cone, and all the cones share an axis and an apex. Returns
// nothing if the lines fit the frame's own origin about as well, or if there are none.
std::optional<Vector3> RecoverRayOrigin(const PointCloud& cloud);

}  // namespace boresight
