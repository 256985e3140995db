#include "core/sensors/radial_tangential.h"

#include <algorithm>

#include "core/sensors/lens.h"

namespace boresight {

RadialTangential::RadialTangential(std::span<const double> coefficients) {
  std::copy_n(coefficients.begin(), std::min(coefficients.size(), coefficients_.size()),
              coefficients_.begin());
  constexpr double kWidestRadius = 20;  // 87 degrees off a pinhole's axis.
  max_radius_ = RisesUntil([&](double r) { return r * RadialFactor(r * r); }, kWidestRadius);
}

double RadialTangential::RadialFactor(double squared_radius) const {
  const auto& c = coefficients_;
  const double r2 = squared_radius;
  return (1 + r2 * (c[0] + r2 * (c[1] + r2 * c[4]))) / (1 + r2 * (c[5] + r2 * (c[6] + r2 * c[7])));
}

Vector2 RadialTangential::Apply(const Vector2& point) const {
  const auto& c = coefficients_;
  const double x = point.x();
  const double y = point.y();
  const double r2 = point.squaredNorm();
  return point * RadialFactor(r2) +
         Vector2(2 * c[2] * x * y + c[3] * (r2 + 2 * x * x) + r2 * (c[8] + r2 * c[9]),
                 2 * c[3] * x * y + c[2] * (r2 + 2 * y * y) + r2 * (c[10] + r2 * c[11]));
}

std::optional<Vector2> RadialTangential::Distort(const Vector2& point) const {
  if (!(point.norm() <= max_radius_)) return std::nullopt;
  return Apply(point);
}

// Newton's method, kept inside the radius where the distortion is one to one.
[[gnu::flatten]] std::optional<Vector2> RadialTangential::Undistort(
    const Vector2& distorted) const {
  constexpr double kStep = 1e-7;
  Vector2 point = distorted * std::min(1.0, 0.5 * max_radius_ / (distorted.norm() + kStep));
  Vector2 image = Apply(point);
  for (int iteration = 0; iteration < 50; ++iteration) {
    const double error = (distorted - image).norm();
    if (error < 1e-12) return point;
    Matrix2 jacobian;
    jacobian << Apply(point + Vector2(kStep, 0)) - image, Apply(point + Vector2(0, kStep)) - image;
    Vector2 step = (jacobian / kStep).inverse() * (distorted - image);
    for (int halvings = 0;; ++halvings, step /= 2) {
      image = Apply(point + step);
      if ((point + step).norm() <= max_radius_ && (distorted - image).norm() < error) break;
      if (halvings == 30) return std::nullopt;
    }
    point += step;
  }
  return std::nullopt;
}

}  // namespace boresight
