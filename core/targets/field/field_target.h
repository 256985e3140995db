#pragma once

#include "core/targets/target.h"

namespace boresight::field {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::field
