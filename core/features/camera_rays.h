#pragma once

// Converts pixels into the rays that the adjustment uses as evidence.

#include <array>
#include <optional>
#include <vector>

#include "core/sensors/camera.h"
#include "core/solve/evidence.h"

namespace boresight {

// The observation of `point_m` at `pixel`, as a ray with its Jacobians. Returns nothing if the
// pixel is outside the lens's field of view.
std::optional<RayAtPoint> ObservePoint(const Camera& camera, const Vector3& point_m,
                                       const Vector2& pixel, double sigma_px);

// The pixel that ObservePoint was given.
std::optional<Vector2> PixelOf(const Camera& camera, const RayAtPoint& point);

// The reprojection error in pixels, linearised about the observed ray.
Vector2 ReprojectionErrorPx(const RayAtPoint& point, const Pose& camera_from_target);

// Refines `start` by minimising the reprojection errors, under a Cauchy loss whose scale is three
// of each point's sigmas.
Pose FitToPoints(const std::vector<RayAtPoint>& points, const Pose& start);

// The Jacobian of a unit ray by its pixel.
Eigen::Matrix<double, 3, 2> RayPerPixel(const Camera& camera, const Vector3& ray);

// Converts evidence that was unprojected with one estimate of a camera's intrinsics to another
// estimate, and fills in Evidence::rays_per_lens.
class LensChange {
 public:
  LensChange(Camera from, Camera to);
  void Apply(Evidence& evidence) const;

  // The Jacobian by the lens terms of the ray at a fixed pixel, for the second estimate.
  RayPerLens PerLens(const Vector3& ray) const;

 private:
  Camera from_;
  Camera to_;
  // `to_` with one lens term perturbed, for each term that it has.
  std::array<std::optional<Camera>, kLensTerms> perturbed_;
};

}  // namespace boresight
