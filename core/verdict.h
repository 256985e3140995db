#pragma once

#include <vector>

#include "core/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Takes away the pose of a sensor that has only seen things like the boxes: nobody pointed at them,
// and they are far from the stated size, or off it and place the sensor little better than a guess.
void DiscardLookalikes(const Inputs& inputs, Estimate& estimate, std::vector<Finding>& findings);

// Fills in the sensors and the verdict of a result that has its body and findings.
void Conclude(const Inputs& inputs, const Association& association, const Estimate& estimate,
              Result& result);

}  // namespace boresight
