#pragma once

#include <optional>

#include "core/targets/body/surface.h"

namespace boresight::body {

// The largest plane that is level to within `slack_rad` of `up` and lies at least `drop_m` below
// the point `above`. It is fitted out to 12 m from that point.
std::optional<Surface> FindGround(const RangeView& view, const ScanTraits& traits,
                                  const Vector3& up, double slack_rad, const Vector3& above,
                                  double drop_m);

}  // namespace boresight::body
