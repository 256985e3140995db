#pragma once

#include "core/sensors/range_view.h"

namespace boresight {

// What a cloud shows of its sensor, from the steps between neighbouring rays.
struct ScanTraits {
  double noise_m = 0;  // The typical scatter of ranges.
  // The axis that the steps go round. It means nothing for a sensor that does not spin.
  Vector3 spin_axis = Vector3::UnitZ();
};

ScanTraits EstimateTraits(const RangeView& view);

}  // namespace boresight
