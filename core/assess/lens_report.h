#pragma once

#include <map>
#include <utility>
#include <vector>

#include "core/search/solution.h"
#include "core/sensors/lens_report.h"

namespace boresight {

using LensReports = std::map<int, LensReport>;  // By camera.

// One for each estimated lens that the solution rests on.
LensReports DescribeLenses(const Solution& solution);

double OffAxisRad(const Vector3& ray);

// For rays that each move by a small vector: the rotation vector that comes nearest to moving them
// all so. Each column of the moves is a problem of its own, and gives a column.
Eigen::MatrixXd BestTurn(const std::vector<std::pair<Vector3, Eigen::MatrixXd>>& moves);

}  // namespace boresight
