#pragma once

#include <cstddef>
#include <span>

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// The check that is being judged counts as one of them.
constexpr size_t kMostPooledChecks = 8;

// Turns the result of a check-only job, which was solved with the intrinsics of `checked`, into a
// verdict on that version. A check with no targets is pooled with those of `earlier` that suit it.
// They are the results of the vehicle's other checks, newest first.
void JudgeCheck(const v1::Calibration& checked, v1::Calibration& result,
                std::span<const v1::Calibration> earlier = {});

}  // namespace boresight::server
