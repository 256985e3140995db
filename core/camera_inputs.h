#pragma once

// Whether a camera's images and its intrinsics belong together.

#include <vector>

#include "core/inputs.h"
#include "core/solve/finding.h"

namespace boresight {

// Of a sensor with an intrinsics file. A file with no image size takes that of the job's first
// image. Throws InputError.
Camera CameraFromFile(const Job& job, const Sensor& sensor);

// Adds a finding for each EXIF rotation that a camera's images have. It blocks if the intrinsics
// could be for the images either way up.
void CheckOrientations(const Inputs& inputs, std::vector<Finding>& findings);

}  // namespace boresight
