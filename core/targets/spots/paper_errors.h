#pragma once

// The two errors of Graeter et al. 2016, section 2.2. Both treat the measured range as exact.

#include <vector>

#include "core/sensors/camera.h"
#include "core/solve/evidence.h"

namespace boresight::spots {

// Eq. 4: from the viewing ray to the point, in metres. The ray may start anywhere.
Vector3 PointToRayError(const RayAtPoint& spot, const Pose& camera_from_scanner);

// Eq. 5: from the spot to the point's image, in pixels.
Vector2 BackProjectionError(const Camera& camera, const RayAtPoint& spot,
                            const Pose& camera_from_scanner);

// Eq. 3, under a robust loss: by eq. 5 for a pinhole, and by eq. 4 for any other model.
Pose FitAsInThePaper(const Camera& camera, const std::vector<RayAtPoint>& spots, const Pose& start);

}  // namespace boresight::spots
