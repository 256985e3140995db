#pragma once

// Checks against the rest of the scene, which owe nothing to the targets.

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// Objects to any LiDAR whose whole cloud contradicts another's.
void CheckClouds(const Solution& solution, Diagnoses& diagnoses);

// For each sensor that was assumed to see a target from the same side as the others. Between a
// camera and a LiDAR, the depth edges may confirm that or contradict it. Otherwise it is noted.
void CheckAssumedSides(const Solution& solution, Diagnoses& diagnoses);

// Objects to each camera that was placed with no hints, unless targets in several places leave no
// rival pose, or the scene's depth edges fall on the image's edges.
void CheckUnguidedCameras(const Solution& solution, Diagnoses& diagnoses);

}  // namespace boresight
