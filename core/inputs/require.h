#pragma once

// Checks of what a job states. Each throws InputError, with a message that begins with the field.

#include <string>

namespace boresight {

void Require(bool holds, const std::string& field, const std::string& remedy);

// A length must be above zero. One above `longest_m` is taken to be in the wrong unit.
void CheckLength(double length_m, double longest_m, const std::string& field);

}  // namespace boresight
