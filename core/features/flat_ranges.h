#pragma once

// Helpers for range measurements of one planar surface.

#include <vector>

#include "core/geometry/plane.h"
#include "core/sensors/range_view.h"

namespace boresight {

// The range residual: how far behind the plane a return ends, along its ray. It is -1e9 if the ray
// never meets the plane.
inline double RangeBeyond(const Plane& plane, const Return& sample) {
  const double range_m = plane.offset_m / plane.normal.dot(sample.ray);
  return range_m > 0 ? sample.range_m - range_m : -1e9;
}

struct RangeFit {
  Plane plane;  // Its normal points to the sensor's side.
  double sigma_m = 0;
};

// Fits a plane by minimising range residuals with Tukey weights, starting from `rough`. Directions
// that the ranges do not constrain, as with a single scan line, keep their values from `rough`.
RangeFit FitRanges(const std::vector<Return>& returns, const Plane& rough);

// The pose nearest to `pose` whose plane z = 0 coincides with `plane`.
Pose SnapToPlane(const Plane& plane, const Pose& pose);

// Where a ray from the sensor meets the plane z = 0 of a frame, or (1e4, 1e4) if it does not.
inline Vector2 PlaneCrossing(const Pose& flat_from_sensor, const Vector3& ray) {
  const Vector3 along = flat_from_sensor.linear() * ray;
  const double range_m = -flat_from_sensor.translation().z() / along.z();
  if (!(range_m > 0 && range_m < 1e4)) return {1e4, 1e4};
  return (flat_from_sensor.translation() + range_m * along).head<2>();
}

}  // namespace boresight
