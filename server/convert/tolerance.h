#pragma once

#include "boresight/v1/calibration.pb.h"
#include "core/job.h"

namespace boresight::server {

// Both give a limit that the message leaves out the solver's default.
Tolerance ToTolerance(const v1::Tolerance& message);
v1::Tolerance WithDefaults(v1::Tolerance tolerance);

// The sensor's own, with what it leaves out taken from `shared` or the defaults.
v1::Tolerance ToleranceOf(const v1::Sensor& sensor, const v1::Tolerance& shared);

// The tolerance that a result holds one of its sensors to.
const v1::Tolerance& ToleranceOf(const std::string& sensor, const v1::Calibration& result);

}  // namespace boresight::server
