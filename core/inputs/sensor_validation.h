#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/job.h"

// The parts of ValidateJob that know nothing of targets. Each throws InputError.
namespace boresight {

// The sensors, the reference and the tolerance.
void CheckSensors(const Job& job);

// There must be at least one name, and none may be empty or repeated.
void CheckNames(const std::vector<std::string>& names, const std::string& field);

// The index of a name that must be there. `what` is "sensor" or "target".
size_t FindName(const std::vector<std::string>& names, const std::string& name,
                const std::string& field, std::string_view what);

std::vector<std::string> SensorNames(const Job& job);

}  // namespace boresight
