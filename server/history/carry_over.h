#pragma once

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// Completes a result, which has its comparison with `active`, with the sensors and the body that
// its job left out. They keep their places against the comparison's anchor, so the result is held
// back if there is any doubt that the anchor stayed.
void CarryOver(const v1::Calibration& active, v1::Calibration& result);

}  // namespace boresight::server
