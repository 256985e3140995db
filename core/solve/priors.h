#pragma once

// Which nuisance parameters a job has, and what is believed of each before any data.

#include <map>
#include <vector>

#include "core/solve/evidence.h"
#include "core/solve/nuisance.h"
#include "core/solve/rig.h"

namespace boresight {

// How much too long or short a sound range sensor may read, as a standard deviation.
constexpr double kRangeOffsetSigmaM = 0.01;

// The prior on the relative error of a target's length, once the stated one is rejected.
constexpr double kFreeScaleSigma = 0.2;

// For each camera whose intrinsics are estimated, the priors on the terms of its lens.
using EstimatedLenses = std::map<int, std::vector<Prior>>;

// The terms that are not free are held.
std::vector<Prior> LensPriors(const Intrinsics& lens, const LensTerms& free);

// Lets each printed board bow, twist and stretch.
void AddPrintShapes(const Rig& rig, NuisanceParameters& nuisance);

NuisanceParameters MakeNuisanceParameters(const Rig& rig, const EstimatedLenses& lenses);

// The prior on a camera's kEdgeShiftPx, given the RMS noise of its edges and points.
Prior EdgeShiftPrior(double noise_px);

}  // namespace boresight
