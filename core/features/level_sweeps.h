#pragma once

#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

// One scan line projected on to z = 0, where the part of it on a vertical wall is straight.
struct LevelSweep {
  std::vector<Return> returns;  // As InSweepOrder gives them.
  double noise_m = 0;
  double slope = 0;  // The tangent of its elevation.

  // Lifts a point in z = 0 back on to the scan line's cone.
  Vector3 Raised(const Vector3& level) const {
    return level + slope * level.norm() * Vector3::UnitZ();
  }
};

// One sweep for each scan line, so a planar scanner gives one. There are none for a sensor that
// does not sweep about its z axis.
std::vector<LevelSweep> LevelSweeps(const RangeView& view);

}  // namespace boresight
