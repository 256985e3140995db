#pragma once

#include <functional>

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

using Checks = std::function<Diagnoses(const Solution&)>;

// Mirrored, mispaired and exchanged files look like a moved target, a wrong lens or a wrong
// nominal. So for a sensor that agrees poorly with the rest, this undoes each of those mistakes in
// turn on a part of the job, solves that, and runs `checks` on it. If one brings agreement, its
// finding replaces those that it explains.
void ExplainByMistakes(const Solution& solution, const Checks& checks, Diagnoses& diagnoses);

// A mirrored sweep is a sweep of the same scanner turned over, so no data can show it. Only a pose
// prior can confirm a scanner that comes out upside down to a camera.
void CheckScannersAreUpright(const Solution& solution, Diagnoses& diagnoses);

}  // namespace boresight
