#pragma once

#include <string>

#include "boresight/v1/calibration.pb.h"

namespace boresight::cli {

// PASS, REVIEW or FAIL; empty when there is no verdict.
std::string VerdictWord(v1::Verdict verdict);

// A result as a technician reads it: the verdict, each sensor's pose, then the findings.
std::string ResultTable(const v1::Calibration& result);

}  // namespace boresight::cli
