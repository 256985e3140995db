#pragma once

#include <string>

#include "boresight/v1/evaluation.pb.h"

namespace boresight::cli {

// The verdict, the edge error against distance for each target and pair of sensors, and the
// findings.
std::string EvaluationTable(const v1::Evaluation& evaluation);

}  // namespace boresight::cli
