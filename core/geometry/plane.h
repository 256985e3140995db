#pragma once

#include <span>

#include "core/geometry/pose.h"

namespace boresight {

// The points p with normal·p = offset_m.
struct Plane {
  Vector3 normal = Vector3::UnitZ();
  double offset_m = 0;

  double Distance(const Vector3& point) const { return normal.dot(point) - offset_m; }
};

// The plane, given in frame b, in frame a.
Plane Transform(const Pose& a_from_b, const Plane& plane);

struct PlaneFit {
  Plane plane;                         // Its normal points to the origin's side.
  Vector3 centroid = Vector3::Zero();  // Of the points.
  // Standard deviations along the principal axes, smallest first.
  Vector3 spread_m = Vector3::Zero();
};

// Principal component analysis of at least one point.
PlaneFit FitPlane(std::span<const Vector3> points);

}  // namespace boresight
