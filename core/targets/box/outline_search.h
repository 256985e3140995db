#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {

// Where a box should be in a camera's frame, if the camera is mounted as expected.
struct Prediction {
  Cuboid cuboid;
  double slack_m = 0;  // How far the camera may be from that mounting.
  double slack_rad = 0;
};

struct OutlineMatch {
  Cuboid cuboid;
  double reach_px = 0;  // How far its edges may be from those in the image.
};

// SearchShape, for a box.
std::vector<OutlineMatch> SearchOutline(const Image& image, const Camera& camera,
                                        const Prediction& prediction);

}  // namespace boresight::box
