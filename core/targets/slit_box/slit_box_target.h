#pragma once

#include "core/targets/target.h"

namespace boresight::slit_box {

void AddTargets(const Job& job, JobTargets& targets);

}  // namespace boresight::slit_box
