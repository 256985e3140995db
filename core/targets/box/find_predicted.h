#pragma once

#include <vector>

#include "core/targets/box/image_fit.h"
#include "core/targets/box/outline_search.h"

namespace boresight::box {

// The boxes near a prediction that the image leaves no doubt about: most of their edges show, end
// at the corners, and fit a box of the predicted proportions at about the predicted distance.
// There is more than one only where like boxes stand side by side.
std::vector<Lock> FindPredicted(const Image& image, const Camera& camera,
                                const Prediction& prediction);

// A lock on a box of `locked_m`, as a sighting of one of `size_m` whose frame is turned by
// `locked_from_target`. Sensor, shot, target and object are the caller's to fill in.
Sighting SightLock(const Lock& lock, const Vector3& locked_m, const Matrix3& locked_from_target,
                   const Vector3& size_m);

}  // namespace boresight::box
