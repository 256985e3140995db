#pragma once

#include <vector>

#include "core/solve/adjustment.h"

namespace boresight {

struct Outliers {
  std::vector<const Observation*> left_out;  // They alone disagree with the rest.
  std::vector<const Observation*> disputed;  // Kept: nothing says which is wrong.
};

// Leaves out, one at a time, the observation without which the rest agree best. If leaving out a
// different placement would do as well, the data cannot say which is wrong. Then both go if the
// rest can do without them, and otherwise both stay. Takes an adjustment of `observations`, and
// gives that of those which remain in it.
Adjustment RejectOutliers(const AdjustOptions& options, Adjustment adjustment,
                          std::vector<const Observation*>& observations, Outliers& outliers);

}  // namespace boresight
