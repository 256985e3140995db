#pragma once

#include <vector>

#include "core/solve/evidence.h"

namespace boresight::board {

struct FlatPose {
  Pose camera_from_board;
  double rms_px = 0;
};

// Planar PnP: the poses that put three or more points of z = 0 on their rays, best first. There may
// be two, because a small or distant board looks much the same when tilted either way.
std::vector<FlatPose> FindFlatPoses(const std::vector<RayAtPoint>& points);

// Drops outliers, since glare or a finger can displace a corner.
void DropStrays(std::vector<RayAtPoint>& points, const Pose& pose);

}  // namespace boresight::board
