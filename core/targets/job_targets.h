#pragma once

// The part of ValidateJob that knows the kinds of target. Each throws InputError.

#include <string>

#include "core/inputs/require.h"  // Programs get its checks through this header too.
#include "core/job.h"

namespace boresight {

void CheckTargets(const Job& job);
void CheckHint(const Job& job, const Sensor& sensor, const std::string& target, const Hint& hint,
               const std::string& field);

}  // namespace boresight
