#pragma once

// The part of ValidateJob that knows the kinds of target. Each throws InputError.

#include <string>

#include "core/job.h"

namespace boresight {

void Require(bool holds, const std::string& field, const std::string& remedy);
void CheckLength(double length_m, double longest_m, const std::string& field);

void CheckTargets(const Job& job);
void CheckHint(const Job& job, const Sensor& sensor, const std::string& target, const Hint& hint,
               const std::string& field);

}  // namespace boresight
