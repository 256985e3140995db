#pragma once

#include <vector>

#include "core/solve/adjustment.h"

namespace boresight {

// Of all the observations: their ranges, edges, points and spots.
ChiSquared TotalChiSquared(const Adjustment& adjustment);

// That total for each degree of freedom.
double ReducedChiSquared(const Adjustment& adjustment);

// Multiplies the typical variance of an observation's edges, points and spots by a factor.
void WidenAngleNoise(Observation& observation, double factor);

// Real sensors and targets have errors that no single view shows: a bowed board, a ring that reads
// long. They show as disagreement between views. So where most of a sensor's observations fit worse
// than they should, this widens the noise of them all; a lone outlier is left to stand out.
// `adjustment` is of these observations. False when there was nothing to widen.
bool PoolNoise(const Adjustment& adjustment, const std::vector<Observation*>& observations);

// How many times further a sensor moves without each shot than its covariance says it should, as a
// ratio of variances. One when the shots are too few to tell.
double JackknifeRatio(const Matrix6& covariance, const std::vector<WithoutShot>& without_shots);

// The same for a block of nuisance parameters, and at least one.
double JackknifeRatio(const Adjustment& adjustment, const BlockId& id);

}  // namespace boresight
