#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// A plot of each solved sensor's residuals.
std::vector<Artifact> PlotResiduals(const Solution& solution);

}  // namespace boresight
