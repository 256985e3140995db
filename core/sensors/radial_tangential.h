#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/geometry/pose.h"

namespace boresight {

// OpenCV's distortion of the normalised image plane: k1 k2 p1 p2 k3 k4 k5 k6 s1 s2 s3 s4, where
// trailing coefficients may be left out. Both directions return nothing beyond the radius at which
// the distortion stops being one to one.
class RadialTangential {
 public:
  explicit RadialTangential(std::span<const double> coefficients);

  std::optional<Vector2> Distort(const Vector2& point) const;
  std::optional<Vector2> Undistort(const Vector2& distorted) const;

 private:
  double RadialFactor(double squared_radius) const;
  Vector2 Apply(const Vector2& point) const;

  std::array<double, 12> coefficients_ = {};
  double max_radius_ = 0;
};

}  // namespace boresight
