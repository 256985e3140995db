#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// A plot of each solved sensor's residuals.
std::vector<Artifact> PlotResiduals(const Solution& solution);

// A plot of each of a result's lens reports.
std::vector<Artifact> PlotLenses(const Solution& solution, const Result& result);

}  // namespace boresight
