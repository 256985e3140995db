#pragma once

#include <string>

#include "boresight/v1/calibration_service.pb.h"

namespace boresight::server {

// `format` and `frame` are as in ExportCalibrationRequest, and `active_version` is zero for none.
// Throws base::Error.
v1::ExportCalibrationResponse ExportVersion(const v1::Calibration& calibration, int active_version,
                                            const std::string& format, const std::string& frame);

}  // namespace boresight::server
