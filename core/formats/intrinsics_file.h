#pragma once

#include <string>

#include "core/sensors/intrinsics.h"

namespace boresight {

// Reads ROS's camera_info YAML, or the keys of a job file's `intrinsics`. Throws InputError.
Intrinsics ReadIntrinsicsYaml(const std::string& text);

}  // namespace boresight
