#pragma once

#include <optional>
#include <string>

#include "core/sensors/camera.h"

namespace boresight::sim {

// A camera with no single viewpoint. As in a real fisheye, a ray starts further along the axis the
// wider its angle to it: by `shift_m` times that angle squared.
struct ShiftingPupil {
  Camera camera;  // It gives the rays' directions.
  double shift_m = 0;

  Vector3 Origin(const Vector3& direction) const;
  std::optional<Vector2> Project(const Vector3& point_m) const;

  // `u v ox oy oz dx dy dz`, on an even grid from the first pixel to the last.
  std::string RayTable(int columns = 33, int rows = 21) const;
};

}  // namespace boresight::sim
