#pragma once

// Small residuals prove little: a wrong size or focal length moves the pose and fits almost as
// well. So each stated value is freed in turn, in a likelihood-ratio test, to see whether the data
// move it further than its prior allows. `free` is an adjustment that was made with FreeSigmas.

#include <functional>

#include "core/solve/adjustment.h"

namespace boresight {

struct TestedValues {
  Rejections rejected;
  Rejections suspected;  // Those, followed by any that the data only lean against but that matter.
};

// Whether going from one set of rejections to another moves a sensor by more than the tolerance.
using Matters = std::function<bool(const Rejections& from, const Rejections& to)>;

// Rejects the most significant block, and repeats until no block's drop in chi-squared exceeds the
// threshold.
TestedValues TestStatedValues(const Adjustment& free, const Matters& matters);

// How closely the data and the other priors determine a target's scale, as a relative sigma.
double ScaleSigma(const Rig& rig, const Adjustment& free, const Rejections& rejections, int target);

}  // namespace boresight
