#pragma once

#include "core/targets/target.h"

namespace boresight {

// Makes each of a job's targets, which validates it. Throws InputError.
JobTargets ListTargets(const Job& job);

}  // namespace boresight
