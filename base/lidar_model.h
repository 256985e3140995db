#pragma once

#include <string>

#include "boresight/v1/calibration.pb.h"

namespace boresight::base {

// One line for a person, such as "beam 9 mm + 0.17 deg; black reads 12 mm long". Empty if
// the model says nothing.
std::string LidarModelWords(const v1::LidarModel& model);

}  // namespace boresight::base
