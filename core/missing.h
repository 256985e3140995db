#pragma once

#include <vector>

#include "core/search.h"
#include "core/solve/finding.h"

namespace boresight {

// Findings on each capture that gave nothing of use, each hinted target that a capture lacks, and
// each target that linked no sensors. None blocks by itself: what counts is whether the sensors are
// solved.
std::vector<Finding> ExplainMissing(const Inputs& inputs, const Search& search,
                                    const Association& association);

}  // namespace boresight
