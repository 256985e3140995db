#pragma once

#include <memory>
#include <optional>

#include "core/geometry/pose.h"
#include "core/sensors/intrinsics.h"

namespace boresight {

class Lens;

// Maps between pixels and directions in the optical frame: x right, y down, z forward.
class Camera {
 public:
  // Throws InputError, naming the field at fault.
  explicit Camera(Intrinsics intrinsics);

  // As given, but with the model's canonical name.
  const Intrinsics& intrinsics() const { return intrinsics_; }

  // The pixel may lie outside the image.
  std::optional<Vector2> Project(const Vector3& point) const;
  // A unit vector.
  std::optional<Vector3> Unproject(const Vector2& pixel) const;

  bool Contains(const Vector2& pixel, double margin_px = 0) const;

  // How many pixels the image of `ray` moves, at right angles to the image of the plane with this
  // normal, for each radian that it leaves that plane.
  double PixelsPerRadian(const Vector3& ray, const Vector3& normal) const;

  // The Jacobian of the pixel with respect to the direction, at the unit vector `ray`.
  Eigen::Matrix<double, 2, 3> PixelPerRay(const Vector3& ray) const;

  // Where a pixel's ray starts: the origin, unless the camera has no single viewpoint.
  Vector3 RayOrigin(const Vector2& pixel) const;

  // The derivative of a pixel's ray with respect to a relative change of both focal lengths.
  Vector3 RayPerFocal(const Vector2& pixel) const;

  // From the optical frame to undistorted pixels.
  Matrix3 Matrix() const;

 private:
  Intrinsics intrinsics_;
  std::shared_ptr<const Lens> lens_;
};

}  // namespace boresight
