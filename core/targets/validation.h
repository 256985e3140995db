#pragma once

// ValidateJob and its parts. Each throws InputError.

#include "core/inputs/inputs.h"
#include "core/job.h"
#include "core/targets/target.h"

namespace boresight {

// For the sensors, with the reference and the tolerance, or the targets that are to serve many
// jobs.
void ValidateSensors(const Job& job);
void ValidateTargets(const Job& job);

// As ValidateJob, and gives the targets that it made on the way.
JobTargets ValidateAndListTargets(const Job& job);

InputRules RulesFor(const JobTargets& targets);

}  // namespace boresight
