#pragma once

#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"

namespace boresight {

// Adds a finding for each EXIF rotation that a camera's images have. It blocks if the intrinsics
// could be for the images either way up.
void CheckOrientations(const Inputs& inputs, std::vector<Finding>& findings);

}  // namespace boresight
