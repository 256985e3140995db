#pragma once

#include "core/search/solution.h"

namespace boresight {

// Tests each stated lens whole: fy against fx, the principal point and the distortion. Sizes, range
// offsets and focal lengths are free meanwhile, so a wrong one of those cannot set it off. This
// fills in the solution's `lens_objections` and `lens_likelihood`.
void TestStatedLenses(Solution& solution);

// Whether the camera saw a target from which a whole lens can be estimated.
bool SawWhatGivesALens(const Solution& solution, int camera);

// Raises the objection's shifts to those of this change of a sensor's pose, where they are less.
void NoteShift(const Vector6& shift, LensObjection& objection);

}  // namespace boresight
