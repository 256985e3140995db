#pragma once

#include "core/sensors/range_view.h"

namespace boresight {

// Properties of a sensor, estimated from the differences between neighbouring rays of its cloud.
struct ScanTraits {
  double noise_m = 0;  // The typical scatter of ranges.
  // The axis that the rays rotate about. It is meaningless for a sensor that does not spin.
  Vector3 spin_axis = Vector3::UnitZ();
};

ScanTraits EstimateTraits(const RangeView& view);

}  // namespace boresight
