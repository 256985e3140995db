#pragma once

#include "core/targets/target.h"

namespace boresight::board {

void AddTargets(const Job& job, JobTargets& targets);

std::shared_ptr<const Target> MakeTarget(const BoardTarget& stated);

}  // namespace boresight::board
