#pragma once

#include "boresight/v1/spec.pb.h"
#include "core/job.h"

namespace boresight::server {

// Both give a limit that the message leaves out the solver's default.
Tolerance ToTolerance(const v1::Tolerance& message);
v1::Tolerance WithDefaults(v1::Tolerance tolerance);

}  // namespace boresight::server
