#pragma once

#include <gmock/gmock.h>

#include <string>

#include "core/geometry/pose.h"
#include "core/sensors/input_error.h"

namespace boresight {

inline testing::AssertionResult PoseNear(const Pose& actual, const Pose& expected, double within_m,
                                         double within_deg) {
  const Vector6 off = Difference(actual, expected);
  const double off_m = off.head<3>().norm();
  const double off_deg = Degrees(off.tail<3>().norm());
  return testing::AssertionResult(off_m <= within_m && off_deg <= within_deg)
         << "off by " << off_m << " m and " << off_deg << " degrees";
}

// Matches a callable that throws an InputError whose message has all of these parts.
template <typename... Parts>
auto Refuses(const Parts&... parts) {
  return testing::ThrowsMessage<InputError>(
      testing::AllOf(testing::HasSubstr(std::string(parts))...));
}

}  // namespace boresight
