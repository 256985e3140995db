#pragma once

#include "core/search/solution.h"

namespace boresight {

// Tests each stated lens whole: fy against fx, the principal point and the distortion. Sizes, range
// offsets and focal lengths are free meanwhile, so a wrong one of those cannot set it off. This
// fills in the solution's `lens_objections` and `tested_principal_points`.
void TestStatedLenses(Solution& solution);

// Estimates the lenses that were objected to, where the targets allow it. The solution becomes the
// one with those lenses, unless the job is a check, whose poses must go with the stored ones.
// `targets` are as the job states them.
void RefitRejectedLenses(const Targets& targets, Solution& solution);

}  // namespace boresight
