#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/sensors/range_view.h"

namespace boresight {

// A point at which a cloud's range jumps from a near object to a far one, or at which it has a
// crease.
struct DepthEdge {
  Vector3 point;   // On the near object's silhouette.
  Vector3 across;  // The unit direction of the jump.
};

std::vector<DepthEdge> FindDepthEdges(const RangeView& view);

struct EdgeAgreement {
  // How much more contrast the image has at the projected depth edges than a little to either side
  // of them, in standard deviations. It is about zero for a wrong pose.
  double sigmas = 0;
  size_t patches = 0;  // The number of image patches that had a depth edge to compare.
};

EdgeAgreement CompareEdges(const std::vector<DepthEdge>& edges, const Image& image,
                           const Camera& camera, const Pose& camera_from_lidar);

}  // namespace boresight
