#pragma once

#include "core/targets/target.h"

namespace boresight::wall_corners {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::wall_corners
