#pragma once

#include <string>

#include "boresight/v1/calibration_service.pb.h"

namespace boresight::server {

// `description` is the vehicle's, and may be empty. Throws base::Error.
v1::ExportCalibrationResponse ExportVersion(const v1::Calibration& calibration,
                                            const v1::Standing& standing,
                                            const v1::Description& description,
                                            const v1::ExportCalibrationRequest& request);

}  // namespace boresight::server
