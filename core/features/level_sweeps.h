#pragma once

#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

// One scan line, projected on to z = 0, where its piece on an upright wall is straight.
struct LevelSweep {
  std::vector<Return> returns;  // As InSweepOrder gives them.
  double noise_m = 0;
  double slope = 0;  // The tangent of its elevation.

  Vector3 Raised(const Vector3& level) const {
    return level + slope * level.norm() * Vector3::UnitZ();
  }
};

// A scanner has one. None for a sensor that does not sweep about its z axis.
std::vector<LevelSweep> LevelSweeps(const RangeView& view);

}  // namespace boresight
