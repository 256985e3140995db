#pragma once

// Checks by the rest of the scene, which owe nothing to the targets.

#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// Objects to any LiDAR whose whole cloud contradicts another's.
void CheckClouds(const Inputs& inputs, const Estimate& estimate, std::vector<Finding>& findings);

// For a sensor that was taken to see a target from the same side as the others: between a camera
// and a LiDAR, depth edges against image edges may confirm that or object. Otherwise it is noted.
void CheckSide(const Inputs& inputs, const Estimate& estimate, int sensor,
               std::vector<Finding>& findings);

}  // namespace boresight
