#pragma once

#include <vector>

#include "core/scene/edge_agreement.h"

namespace boresight {

// The log of the odds that a cloud's depth edges give for a pose, against one that is wrong. A
// wrong pose exceeds x at most once in e^x, as far as separate outlines agree independently.
//
// The pose is sure of one point, in the LiDAR's frame, and may be turned about it by the slack.
// What trying those turns would gain by chance is taken off.
double LogOddsOfEdges(std::vector<DepthEdge> edges, const Image& image, const Camera& camera,
                      const Pose& camera_from_lidar, const Vector3& pivot_m, double slack_rad);

}  // namespace boresight
