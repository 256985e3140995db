#pragma once

#include <memory>

#include "core/solve/residuals.h"

namespace ceres {
class CostFunction;
}

namespace boresight {

// The residual with its derivatives written out. Automatic ones take several times as long, and a
// checkerboard or a control field has hundreds of points. It has a lens block if it has `per_lens`.
std::unique_ptr<ceres::CostFunction> MakePointCost(const PointResidual& residual);

}  // namespace boresight
