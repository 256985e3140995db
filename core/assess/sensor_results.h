#pragma once

#include <optional>
#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// One for each sensor that has a pose.
std::vector<SensorResult> DescribeSensors(const Solution& solution,
                                          const std::optional<BodyResult>& body);

}  // namespace boresight
