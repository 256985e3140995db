#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// What is left of one observation after the adjustment.
struct ViewResiduals {
  View view;
  const Observation* observation = nullptr;
  // A camera's in pixels, and a range sensor's distances from the faces in metres. Empty if there
  // are none, or if any is not finite.
  std::vector<double> values;
  bool rejected = false;
};

// For each observation of a solved sensor that was either used or rejected as an outlier.
std::vector<ViewResiduals> ResidualsByView(const Solution& solution);

// The same, as a result lists them.
std::vector<Detection> DescribeDetections(const Solution& solution);

}  // namespace boresight
