#pragma once

#include "core/job.h"

// Parts of ValidateJob, for sensors or targets that are to serve many jobs. They throw InputError.
namespace boresight {

// With the reference and the tolerance.
void ValidateSensors(const Job& job);

void ValidateTargets(const Job& job);

}  // namespace boresight
