#pragma once

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// Turns the result of a check-only job, which was solved with the intrinsics of `checked`, into a
// verdict on that version.
void JudgeCheck(const v1::Calibration& checked, v1::Calibration& result);

}  // namespace boresight::server
