#pragma once

#include <string>
#include <vector>

#include "boresight/v1/calibration_service.pb.h"
#include "core/exports/exports.h"

namespace boresight::server {

// The reference comes first and the other sensors follow by name, so that cameras keep their
// numbers from version to version, whichever of them a job has measured.
exports::Calibration ToExportCalibration(const v1::Calibration& stored,
                                         std::vector<std::string> cautions);

exports::Description ToExportDescription(const v1::Description& stored);

v1::ExportCalibrationResponse ToProto(exports::Export written, int version);

}  // namespace boresight::server
