#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// The a_from_b that best maps each point in b to its partner in a, by Umeyama's method.
Pose Register(const std::vector<Vector3>& in_a, const std::vector<Vector3>& in_b);

// The eight corners, in frame a, of a cuboid centred on its own origin. Their order is fixed, so
// two poses of one object give corresponding points for Register.
std::vector<Vector3> BoxCorners(const Vector3& size_m, const Pose& a_from_box);

}  // namespace boresight
