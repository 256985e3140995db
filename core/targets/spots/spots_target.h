#pragma once

#include "core/targets/target.h"

namespace boresight::spots {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::spots
