#include "core/sim/shifting_pupil.h"

#include <fmt/format.h>

#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight::sim {

Vector3 ShiftingPupil::Origin(const Vector3& direction) const {
  return {0, 0, shift_m * Square(std::atan2(direction.head<2>().norm(), direction.z()))};
}

std::optional<Vector2> ShiftingPupil::Project(const Vector3& point_m) const {
  constexpr int kRounds = 12;  // Each shrinks the error by about the shift over the distance.
  Vector3 direction = point_m;
  for (int round = 0; round < kRounds; ++round) direction = point_m - Origin(direction);
  return camera.Project(direction);
}

std::string ShiftingPupil::RayTable(int columns, int rows) const {
  const Vector2 step_px((camera.intrinsics().width - 1.0) / (columns - 1),
                        (camera.intrinsics().height - 1.0) / (rows - 1));
  std::string table = "u v ox oy oz dx dy dz\n";
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const Vector2 pixel(column * step_px.x(), row * step_px.y());
      const Vector3 ray = camera.Unproject(pixel).value();
      table += fmt::format("{:.5f} {:.9f} {:.9f}\n", fmt::join(pixel, " "),
                           fmt::join(Origin(ray), " "), fmt::join(ray, " "));
    }
  }
  return table;
}

}  // namespace boresight::sim
