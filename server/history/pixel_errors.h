#pragma once

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// Fills in a result's pixel_errors from its poses, covariances and projection matrices.
void StatePixelErrors(v1::Calibration& result);

}  // namespace boresight::server
