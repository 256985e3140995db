#pragma once

// Like sensors that are mounted close together, as a stereo pair is, can have each other's files
// and yet be too near their own priors for the mounting to seem wrong.

#include <vector>

#include "core/assess/diagnosis.h"
#include "core/search/solution.h"

namespace boresight {

// Names the pairs that fit their priors far better when they are exchanged.
void CheckExchanges(const Solution& solution, Diagnoses& diagnoses);

// The sensors before this one that fit their priors about as well when exchanged with it.
std::vector<int> InterchangeableWith(const Solution& solution, int sensor);

}  // namespace boresight
