#pragma once

#include <vector>

#include "core/scene/surfels.h"

namespace boresight {

// Guesses at a_from_b for two clouds of one scene, with no prior but that the sensors are within
// about 5 m of each other. A large plane of one is laid on a large plane of the other, and the rest
// vote for the turn and the shift that remain. They are good to about 2 degrees and 0.3 m.
std::vector<Pose> VoteForPoses(const std::vector<SurfaceNode>& a, const std::vector<SurfaceNode>& b,
                               int planes);

}  // namespace boresight
