#pragma once

#include "core/assess/diagnosis.h"
#include "core/inputs/inputs.h"

namespace boresight {

// Reports each EXIF rotation that a camera's images have. It blocks if the intrinsics could be for
// the images either way up.
void CheckOrientations(const Inputs& inputs, Diagnoses& diagnoses);

}  // namespace boresight
