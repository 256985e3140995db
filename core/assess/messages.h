#pragma once

#include <vector>

#include "core/assess/diagnosis.h"
#include "core/result.h"
#include "core/targets/target.h"

namespace boresight {

// The findings as users read them, each with its cause and its remedy. The first that is of too
// much uncertainty also gets the first piece of advice.
std::vector<Finding> ToFindings(const Diagnoses& diagnoses, const Rig& rig, const Targets& targets,
                                const std::vector<Advice>& advice = {});

}  // namespace boresight
