#pragma once

#include <vector>

#include "core/scene/edge_agreement.h"

namespace boresight {

// The log likelihood ratio of the pose being right rather than wrong, from how well a cloud's depth
// edges lie on the image's edges. For a wrong pose it exceeds x with probability at most e^-x,
// provided that separate outlines are independent.
//
// The pose is taken to be accurate at `pivot_m`, in the LiDAR's frame, and may be rotated about
// that point by up to `slack_rad`. The gain that trying those rotations would give by chance is
// subtracted.
double LogOddsOfEdges(std::vector<DepthEdge> edges, const Image& image, const Camera& camera,
                      const Pose& camera_from_lidar, const Vector3& pivot_m, double slack_rad);

}  // namespace boresight
