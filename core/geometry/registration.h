#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// The a_from_b that best maps each point in b to its partner in a, by Umeyama's method.
Pose Register(const std::vector<Vector3>& in_a, const std::vector<Vector3>& in_b);

}  // namespace boresight
