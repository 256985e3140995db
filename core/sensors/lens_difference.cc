#include "core/sensors/lens_difference.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/least_squares.h"

namespace boresight {

std::optional<LensDifference> CompareLenses(const Camera& first, const Camera& second,
                                            const std::vector<Vector2>& pixels) {
  constexpr double kFarM = 1e4;  // Where the rays' origins no longer matter.
  std::vector<std::pair<Vector2, Vector3>> rays;
  for (const Vector2& pixel : pixels) {
    const auto ray = first.Unproject(pixel);
    if (ray && second.Project(kFarM * *ray)) rays.emplace_back(pixel, kFarM * *ray);
  }
  if (rays.size() < 3) return std::nullopt;

  const auto misses_px = [&](const Eigen::VectorXd& turn_rad) {
    const Matrix3 turn = RotationFromVector(turn_rad);
    Eigen::VectorXd all(2 * rays.size());
    for (Eigen::Index i = 0; i < std::ssize(rays); ++i) {
      // A ray that the turn takes out of the second lens's view counts as it was before.
      const auto& [pixel, ray] = rays[i];
      const auto turned = second.Project(turn * ray);
      all.segment<2>(2 * i) = (turned ? *turned : *second.Project(ray)) - pixel;
    }
    return all;
  };
  const Eigen::VectorXd turn_rad = Minimise(misses_px, Vector3::Zero());
  const Eigen::VectorXd best_px = misses_px(turn_rad);
  LensDifference difference{best_px.norm() / std::sqrt(rays.size()), 0, turn_rad.norm(),
                            static_cast<int>(rays.size())};
  for (Eigen::Index i = 0; i < best_px.size(); i += 2)
    difference.max_px = std::max(difference.max_px, best_px.segment<2>(i).norm());
  return difference;
}

std::vector<Vector2> CellMiddles(const Intrinsics& lens, int columns, int rows) {
  std::vector<Vector2> middles;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column)
      middles.emplace_back((column + 0.5) * lens.width / columns - 0.5,
                           (row + 0.5) * lens.height / rows - 0.5);
  }
  return middles;
}

// Counts the sides that a line from the point to the right crosses.
bool IsInside(const std::vector<Vector2>& polygon, const Vector2& point) {
  bool inside = false;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vector2& a = polygon[i];
    const Vector2& b = polygon[(i + 1) % polygon.size()];
    if ((a.y() > point.y()) != (b.y() > point.y()) &&
        point.x() < std::lerp(a.x(), b.x(), (point.y() - a.y()) / (b.y() - a.y())))
      inside = !inside;
  }
  return inside;
}

}  // namespace boresight
