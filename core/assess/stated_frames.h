#pragma once

// The solver works in frames whose origins are where each range sensor's rays start. Results are
// in the frames of the sensors' points, which may be the vehicle's.

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// The error of a solved sensor's pose as it is reported. A turn about the rays' origin shifts the
// points' frame.
PoseError ReportedError(const Solution& solution, int sensor);

// Notes each sensor whose origin was taken from its files or its scan lines.
void NoteRayOrigins(const Solution& solution, Diagnoses& diagnoses);

// Moves every pose and place of a result from the solver's frames to the points' frames.
void MoveToStatedFrames(const Solution& solution, Result& result);

}  // namespace boresight
