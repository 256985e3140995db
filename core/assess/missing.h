#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/search.h"

namespace boresight {

// Findings on each capture that gave nothing of use, each hinted target that a capture lacks, and
// each target that linked no sensors. None of those blocks by itself: what counts is whether the
// sensors are solved. The finders' and the hypotheses' own findings come first, and one for each
// camera with no lens.
std::vector<Finding> ExplainMissing(const Inputs& inputs, const Search& search,
                                    const Association& association);

}  // namespace boresight
