#pragma once

#include <string>

#include "boresight/v1/calibration_service.pb.h"

namespace boresight::cli {

// RIGHT, WRONG or UNDECIDED.
std::string CheckWord(v1::CheckOutcome outcome);
// What follows the name of the version that was checked, such as "is still right".
std::string CheckMeaning(v1::CheckOutcome outcome);

// A section of a result's text: the outcome, the sensors to blame, and how far off each one is.
// Empty unless a check measured some.
std::string CheckTable(const v1::Calibration& result);

std::string ChecksTable(const std::string& vehicle, const v1::ListChecksResponse& checks);

}  // namespace boresight::cli
