#pragma once

#include <vector>

#include "core/solve/evidence.h"

namespace boresight::board {

struct FlatPose {
  Pose camera_from_board;
  double rms_px = 0;
};

// The poses that put three or more points of z = 0 on their rays, best first. A small or distant
// board looks much the same leaning either way, so there may be two.
std::vector<FlatPose> FindFlatPoses(const std::vector<RayAtPoint>& points);

}  // namespace boresight::board
