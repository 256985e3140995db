#pragma once

// Intrinsics for the cameras whose job states none.

#include <vector>

#include "core/solve/estimator.h"
#include "core/targets/detector.h"

namespace boresight {

// The terms that are free in a detector's initial lens: its principal point, and as many terms of
// distortion as it has.
LensTerms InitialTerms(const Intrinsics& lens);

// The adjustment is linear in a lens's terms, so this adjusts and relinearises in turn until the
// lenses converge, and frees more terms while the data clearly support them. It changes the
// cameras, and their hypotheses' rays with them.
void RefineLenses(SearchState& state);

// Applies the step that the last adjustment still asks for. Gives the cameras for which that step
// was too long to trust.
std::vector<int> FinishLenses(SearchState& state, const Parameters& adjusted);

}  // namespace boresight
