#pragma once

#include <optional>

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// Over the part of the image where both lenses are valid. Nothing unless both sensors are cameras
// with images of one size, and there is such a part.
std::optional<v1::LensDifference> LensDifferenceOf(const v1::SensorCalibration& from,
                                                   const v1::SensorCalibration& to);

}  // namespace boresight::server
