#pragma once

#include <vector>

#include "core/assess/lens_report.h"
#include "core/result.h"

namespace boresight {

// Where to hold a board so that each estimated lens becomes valid in more of its image.
std::vector<Advice> AdviseOnLenses(const Solution& solution, const LensReports& reports);

}  // namespace boresight
