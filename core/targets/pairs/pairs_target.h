#pragma once

#include "core/targets/target.h"

namespace boresight::pairs {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::pairs
