#pragma once

#include <optional>
#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// From the reference frame to the body frame or, without one, to the reference frame levelled on
// the floor that the points show. With no floor, its origin is far below.
Pose LevelFrame(const Solution& solution, const std::optional<BodyResult>& body,
                const std::vector<Vector3>& points);

}  // namespace boresight
