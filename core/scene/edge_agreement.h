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

struct EdgeAgreement {
  // How much more of an edge the image has at the depth edges than a little to either side, in
  // standard deviations. About zero for a wrong pose.
  double sigmas = 0;
  size_t patches = 0;  // Of the image, that had a depth edge to compare.
};

EdgeAgreement CompareEdges(const std::vector<DepthEdge>& edges, const Image& image,
                           const Camera& camera, const Pose& camera_from_lidar);

}  // namespace boresight
