#pragma once

#include <vector>

#include "core/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Objects to any LiDAR whose whole cloud contradicts another's, whatever the targets say.
void CheckClouds(const Inputs& inputs, const Estimate& estimate, std::vector<Finding>& findings);

// Fills in the sensors and the verdict of a result that has its body and findings.
void Conclude(const Inputs& inputs, const Estimate& estimate, Result& result);

}  // namespace boresight
