#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// Where a target should be in a camera's frame, if the camera is mounted as expected.
struct PredictedShape {
  Pose camera_from_target;
  double radius_m = 0;  // Of the target's bounding sphere, about its origin.
  double slack_m = 0;   // How far the camera may be from that mounting.
  double slack_rad = 0;
  // The edges that would show at a pose, in the camera's frame.
  std::function<std::vector<std::array<Vector3, 2>>(const Pose&)> visible_edges;
};

struct ShapeMatch {
  Pose camera_from_target;
  double reach_px = 0;  // How far the edges at this pose may be from those in the image.
};

// Matches the target's edges against a coarse edge map of the image, at every pose that the slack
// allows. Returns the best few distinct poses, best first, without verifying them. The result is
// empty if the target cannot be in view.
std::vector<ShapeMatch> SearchShape(const Image& image, const Camera& camera,
                                    const PredictedShape& prediction);

}  // namespace boresight
