#pragma once

// Intrinsics for the cameras whose job states none.

#include <vector>

#include "core/result.h"
#include "core/search/search.h"
#include "core/solve/estimator.h"

namespace boresight {

// Gives a camera its first intrinsics, if any target can.
void GuessLens(Inputs& inputs, Search& search, int camera);

// The adjustment takes a lens to be linear in its terms, so this adjusts and updates the lenses in
// turn until they settle, and adds terms of distortion while the data clearly support them.
void SettleLenses(Inputs& inputs, std::vector<Hypothesis>& hypotheses,
                  const Association& association);

// Applies what the last adjustment has left. Objects if a lens cannot follow it.
std::vector<Finding> FinishLenses(Inputs& inputs, std::vector<Hypothesis>& hypotheses,
                                  const Parameters& model);

}  // namespace boresight
