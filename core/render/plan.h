#pragma once

#include <optional>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/render/plan_view.h"
#include "core/result.h"
#include "core/sensors/fused_point.h"
#include "core/solve/estimator.h"

namespace boresight {

// From the reference frame to the body frame or, without one, to the reference frame levelled on
// the floor that the points show. With no floor, its origin is far below.
Pose LevelFrame(const Inputs& inputs, const Estimate& estimate,
                const std::optional<BodyResult>& body, const std::vector<Vector3>& points);

// The solved rig in that frame.
Plan LayOutPlan(const Inputs& inputs, const Estimate& estimate,
                const std::optional<BodyResult>& body, const std::vector<FusedPoint>& cloud);

}  // namespace boresight
