#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// What the poses rely on that the job's data could not test closely.
std::vector<Assumption> ListAssumptions(const Solution& solution);

}  // namespace boresight
