#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/sensors/range_view.h"

namespace boresight {

// A place where a cloud jumps from a near thing to a far one.
struct DepthEdge {
  Vector3 point;   // On the near thing's outline.
  Vector3 across;  // The unit direction of the jump.
};

std::vector<DepthEdge> FindDepthEdges(const RangeView& view);

// How much more of an edge the image has at the depth edges than a little to either side, in
// standard deviations: about zero for a wrong pose, or for a scene with nothing in it.
double EdgeAgreement(const std::vector<DepthEdge>& edges, const Image& image, const Camera& camera,
                     const Pose& camera_from_lidar);

}  // namespace boresight
