#pragma once

#include <optional>
#include <vector>

#include "core/inputs.h"
#include "core/report/plan_view.h"
#include "core/result.h"
#include "core/sensors/fused_point.h"
#include "core/solve/estimator.h"

namespace boresight {

// The solved rig in the body frame or, without one, in the reference frame levelled on the floor.
Plan LayOutPlan(const Inputs& inputs, const Estimate& estimate,
                const std::optional<BodyResult>& body, const std::vector<FusedPoint>& cloud);

}  // namespace boresight
