#pragma once

#include "core/job.h"
#include "core/sensors/camera.h"

namespace boresight {

// Of a sensor with an intrinsics file. A file with no image size takes that of the job's first
// image. Throws InputError.
Camera CameraFromFile(const Job& job, const Sensor& sensor);

}  // namespace boresight
