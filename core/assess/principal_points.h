#pragma once

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// Fills in the solution's `centre_errors`, from the targets and the surroundings together. Each
// shows an error by how it bends the rays. Besides, the camera turns further to make up for it at
// the rim of its image than in the middle, so the two then give different poses.
void MeasurePrincipalPoints(Solution& solution);

// Suspects those that the data lean away from, by enough to matter.
void CheckPrincipalPoints(const Solution& solution, Diagnoses& diagnoses);

}  // namespace boresight
