#pragma once

#include <vector>

#include "core/features/flat_ranges.h"
#include "core/geometry/plane.h"
#include "core/sensors/scan_traits.h"

namespace boresight::body {

// A planar surface that a range sensor measured.
struct Surface {
  Plane plane;                       // Its normal points to the sensor's side.
  Vector3 centre = Vector3::Zero();  // Of the part that was seen.
  double sigma_m = 0;                // Of its position along the normal, at the centre.
  double sigma_rad = 0;              // Of its normal, in the less certain direction.
  // The range offset that would make it flattest, and that estimate's standard deviation.
  double range_offset_m = 0;
  double range_offset_sigma_m = 1;
};

Surface Transform(const Pose& a_from_b, Surface surface);

using boresight::RangeBeyond;

// Refines a rough plane by the ranges of the returns on it, of which there must be some.
Surface FitSurface(const std::vector<Return>& returns, const Plane& rough,
                   const ScanTraits& traits);

}  // namespace boresight::body
