#pragma once

#include <vector>

#include "core/targets/box/image_fit.h"
#include "core/targets/box/outline_search.h"

namespace boresight::box {

// Whether most of the fitted edges are visible and end at the corners, and the fit's proportions
// match `size_m` with a chi-squared below `most_shape_cost`.
bool IsClearlyABox(const Image& image, const Camera& camera, const CuboidFit& fit,
                   const Vector3& size_m, double most_shape_cost);

// Non-maximum suppression: of fits that overlap in the image, keeps the best. Sorted best first.
std::vector<CuboidFit> BestInEachPlace(std::vector<CuboidFit> fits, const Vector3& size_m);

// The boxes near a prediction that pass IsClearlyABox and are at about the predicted distance.
// There is more than one only where similar boxes stand side by side.
std::vector<CuboidFit> FindPredicted(const Image& image, const Camera& camera,
                                     const Prediction& prediction);

// Turns a fit of a box of size `fitted_m` into a hypothesis for a target of size `size_m`, whose
// frame is rotated by `fitted_from_target`. The caller fills in sensor, shot, target and detection.
Hypothesis CuboidHypothesis(const CuboidFit& fit, const Vector3& fitted_m,
                            const Matrix3& fitted_from_target, const Vector3& size_m);

}  // namespace boresight::box
