#pragma once

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// Reports the detectors' own findings, each camera with no lens or none that converged, each
// capture that gave nothing of use, each hinted target that a capture lacks, each target that
// linked no sensors, and each sensor that saw only clutter. A capture or a target that gave nothing
// does not block by itself: what counts is whether the sensors are solved.
void CheckMissing(const Solution& solution, Diagnoses& diagnoses);

// Reports each sensor that has no pose.
void CheckLinks(const Solution& solution, Diagnoses& diagnoses);

}  // namespace boresight
