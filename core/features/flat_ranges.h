#pragma once

// Returns from one flat surface.

#include <vector>

#include "core/geometry/plane.h"
#include "core/sensors/range_view.h"

namespace boresight {

// How far behind a plane a return ends, along its ray. Hugely negative if the ray never meets it.
inline double RangeBeyond(const Plane& plane, const Return& sample) {
  const double range_m = plane.offset_m / plane.normal.dot(sample.ray);
  return range_m > 0 ? sample.range_m - range_m : -1e9;
}

struct RangeFit {
  Plane plane;  // Its normal points to the sensor's side.
  double sigma_m = 0;
};

// The plane that the ranges fit best, with a few strays ignored. What they leave open, as a single
// scan line does, stays as in `rough`.
RangeFit FitRanges(const std::vector<Return>& returns, const Plane& rough);

// The pose nearest to `pose` whose z = 0 is the plane.
Pose LayOn(const Plane& plane, const Pose& pose);

// Where a ray meets z = 0 of a frame. Far away if it never does.
inline Vector2 Pierce(const Pose& flat_from_sensor, const Vector3& ray) {
  const Vector3 along = flat_from_sensor.linear() * ray;
  const double range_m = -flat_from_sensor.translation().z() / along.z();
  if (!(range_m > 0 && range_m < 1e4)) return {1e4, 1e4};
  return (flat_from_sensor.translation() + range_m * along).head<2>();
}

}  // namespace boresight
