#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/fused_point.h"

namespace boresight {

struct VisiblePoint {
  size_t index = 0;
  Vector2 pixel;
  double range_m = 0;
  double cosine = 0;  // Of its angle off the optical axis.
};

// The points that project into a camera's image and are not occluded by other points of the cloud.
std::vector<VisiblePoint> FindVisible(const std::vector<FusedPoint>& points, const Camera& camera,
                                      const Pose& camera_from_reference);

}  // namespace boresight
