#pragma once

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// If a result is held back only for want of data, fills in its advice: the shots that the
// information matrix says would help most, until the tolerance should be met.
void Advise(const Inputs& inputs, const Estimate& estimate, Result& result);

}  // namespace boresight
