#pragma once

// From pixels to evidence.

#include <optional>
#include <vector>

#include "core/sensors/camera.h"
#include "core/solve/evidence.h"

namespace boresight {

// Nothing outside the lens's field.
std::optional<RayAtPoint> SeePoint(const Camera& camera, const Vector3& point_m,
                                   const Vector2& pixel, double sigma_px);

// The pixel that SeePoint was given.
std::optional<Vector2> PixelOf(const Camera& camera, const RayAtPoint& point);

// How far a point lands from its ray, in pixels.
Vector2 MissPx(const RayAtPoint& point, const Pose& camera_from_target);

// The pose near `start` that puts the points on their rays. A point that is more than three of its
// sigmas off counts for less and less.
Pose FitToPoints(const std::vector<RayAtPoint>& points, const Pose& start);

// A pinhole with its focal length and its other terms changed.
Intrinsics Changed(Intrinsics pinhole, double focal, const LensVector& lens);

// Carries evidence from one estimate of a pinhole to another, and fills in its rays_per_lens.
class LensChange {
 public:
  LensChange(Camera from, Camera to);
  void Apply(Evidence& evidence) const;

 private:
  RayPerLens PerLens(const Vector3& ray) const;

  Camera from_;
  Camera to_;
  std::vector<Camera> nudged_;  // One for each term.
};

}  // namespace boresight
