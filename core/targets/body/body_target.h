#pragma once

#include "core/targets/target.h"

namespace boresight::body {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::body
