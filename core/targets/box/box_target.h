#pragma once

#include "core/targets/target.h"

namespace boresight::box {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::box
