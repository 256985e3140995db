#pragma once

#include "core/solve/point_cost.h"

namespace boresight {

// As MakePointCost, for an edge.
std::unique_ptr<ceres::CostFunction> MakeEdgeCost(const EdgeResidual& residual);

}  // namespace boresight
