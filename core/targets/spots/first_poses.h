#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/targets/spots/frame.h"

namespace boresight::spots {

// Initial estimates of camera_from_scanner, any of which may be wrong or off by a beam or two. They
// come from the fan of epipolar lines and, for scanners whose beams wander or whose layers' lines
// overlap, from the middle and the ends of the cardboard in each frame.
std::vector<Pose> FirstPoses(const Camera& camera, const std::vector<Frame>& frames,
                             const Beams& beams);

}  // namespace boresight::spots
