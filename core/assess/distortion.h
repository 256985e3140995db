#pragma once

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// Objects to each camera whose images bend clearly more or less than its stated intrinsics say, as
// when raw images are taken for rectified ones. Sizes and focal lengths are free meanwhile, so a
// wrong one of those cannot set it off.
void CheckDistortion(const Solution& solution, Diagnoses& diagnoses);

}  // namespace boresight
