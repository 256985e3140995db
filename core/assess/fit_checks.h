#pragma once

// Checks of the adjustment's outcome.

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

void CheckConvergence(const Solution& solution, Diagnoses& diagnoses);

// Reports rival poses, outliers, and observations that disagree with no way to say which is wrong.
void CheckAgreement(const Solution& solution, Diagnoses& diagnoses);

// Holds each sensor's fit to its images, its uncertainty to the tolerance, and its pose to its
// prior.
void CheckEachSensor(const Solution& solution, Diagnoses& diagnoses);

// Reports the detectors' objections to the hypotheses that the poses rest on.
void CheckObjections(const Solution& solution, Diagnoses& diagnoses);

// Whether any sensor is so uncertain that the data all but leave one of its axes free.
bool HasUnconstrainedPose(const Solution& solution);

}  // namespace boresight
