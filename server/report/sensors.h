#pragma once

#include <string>
#include <vector>

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// In the job's order. Those that were carried over follow, by name.
std::vector<std::string> SensorsInOrder(const v1::Calibration& calibration);

}  // namespace boresight::server
