#pragma once

#include <vector>

#include "core/targets/box/image_fit.h"
#include "core/targets/box/outline_search.h"

namespace boresight::box {

// Whether most of a lock's edges show, end at the corners, and fit a box of these proportions to
// within a cost, which is on the scale of a chi-squared.
bool IsClearlyABox(const Image& image, const Camera& camera, const CuboidFit& lock,
                   const Vector3& size_m, double most_shape_cost);

// Of the clear boxes that overlap in the image, the clearest. The clearest of all comes first.
std::vector<CuboidFit> BestInEachPlace(std::vector<CuboidFit> locks, const Vector3& size_m);

// The clear boxes near a prediction that are at about the predicted distance.
// There is more than one only where like boxes stand side by side.
std::vector<CuboidFit> FindPredicted(const Image& image, const Camera& camera,
                                     const Prediction& prediction);

// A lock on a box of `locked_m`, as a hypothesis of one of `size_m` whose frame is turned by
// `locked_from_target`. Sensor, shot, target and object are the caller's to fill in.
Hypothesis CuboidHypothesis(const CuboidFit& lock, const Vector3& locked_m,
                            const Matrix3& locked_from_target, const Vector3& size_m);

}  // namespace boresight::box
