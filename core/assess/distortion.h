#pragma once

#include <vector>

#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Objects to each camera whose images bend clearly more or less than its stated intrinsics say, as
// when raw images are taken for rectified ones. A wrong size or focal length cannot set it off.
std::vector<Finding> CheckDistortion(const Rig& rig, const Estimate& estimate);

}  // namespace boresight
