#pragma once

#include <string>

#include "boresight/v1/comparison.pb.h"

namespace boresight::cli {

// Empty for a result that has no comparison.
std::string ComparisonTable(const v1::Comparison& comparison);

}  // namespace boresight::cli
