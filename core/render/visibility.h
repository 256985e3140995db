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

// The points that land in a camera's image with nothing else of the cloud in the way.
std::vector<VisiblePoint> FindVisible(const std::vector<FusedPoint>& points, const Camera& camera,
                                      const Pose& camera_from_reference);

}  // namespace boresight
