// Kannala and Brandt's fisheye, as in OpenCV: k1 k2 k3 k4. It is also valid behind the camera.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/sensors/lens.h"

namespace boresight::lenses {
namespace {

class Fisheye : public Lens {
 public:
  explicit Fisheye(const std::vector<double>& coefficients) {
    std::ranges::copy(coefficients, k_.begin());
    max_angle_rad_ = RisesUntil([&](double angle) { return Radius(angle); }, Radians(179));
  }

  std::optional<Vector2> Project(const Vector3& direction) const override {
    const double aside = direction.head<2>().norm();
    // atan is faster than atan2, but holds only in front.
    const double angle =
        direction.z() > 0 ? std::atan(aside / direction.z()) : std::atan2(aside, direction.z());
    if (angle > max_angle_rad_) return std::nullopt;
    const double scale = aside > 0 ? Radius(angle) / aside : 0;
    return Vector2(scale * direction.x(), scale * direction.y());
  }

  std::optional<Vector3> Unproject(const Vector2& point) const override {
    const auto angle =
        InvertRising([&](double a) { return Radius(a); }, point.norm(), max_angle_rad_);
    if (!angle) return std::nullopt;
    const Vector2 sideways = std::sin(*angle) * point.normalized();
    return Vector3(sideways.x(), sideways.y(), std::cos(*angle));
  }

 private:
  double Radius(double angle_rad) const {
    const double a2 = angle_rad * angle_rad;
    return angle_rad * (1 + a2 * (k_[0] + a2 * (k_[1] + a2 * (k_[2] + a2 * k_[3]))));
  }

  std::array<double, 4> k_ = {};
  double max_angle_rad_ = 0;
};

}  // namespace

LensModel fisheye() {
  return {
      .names = {"fisheye", "equidistant", "kannala_brandt"},
      .coefficient_counts = {0, 4},
      .make = [](const std::vector<double>& c) { return std::make_unique<Fisheye>(c); },
      .estimation = {.terms = {{0, 0.05, 0.5}, {1, 0.02, 0.5}, {2, 0.005, 0.5}, {3, 0.002, 0.5}},
                     .orders = {0, 1, 2, 3, 4},
                     .starts = {{"fisheye", {0, 0, 0, 0}}}}};
}

}  // namespace boresight::lenses
