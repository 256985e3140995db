#pragma once

// Trigonometry with no calls and no branches, so that loops over a whole cloud can be vectorised.

#include <cmath>
#include <numbers>

namespace boresight {

// Within 4e-7 of std::atan2, which is about the spacing of floats near pi. The polynomial is
// Abramowitz and Stegun's 4.4.49.
[[gnu::always_inline]] inline float FastAtan2(float y, float x) {
  constexpr float kPi = std::numbers::pi_v<float>;
  const float across = std::abs(y);
  const float ahead = std::abs(x);
  const float t = (across < ahead ? across : ahead) / ((across < ahead ? ahead : across) + 1e-37F);
  const float s = t * t;
  const float high =
      0.1065626393F +
      s * (-0.07528964F + s * (0.0429096138F + s * (-0.0161657367F + s * 0.0028662257F)));
  const float octant =
      t + t * s * (-0.3333314528F + s * (0.1999355085F + s * (-0.1420889944F + s * high)));
  const float quadrant = across > ahead ? kPi / 2 - octant : octant;
  return std::copysign(x < 0 ? kPi - quadrant : quadrant, y);
}

struct CosineAndSine {
  double cosine;
  double sine;
};

// Within 1e-9 for an angle of up to half a turn either way, by Taylor's series for a quarter of it.
[[gnu::always_inline]] inline CosineAndSine FastCosineAndSine(double angle_rad) {
  const double a = angle_rad / 4;
  const double s = a * a;
  const double sine =
      a + a * s *
              (-1.0 / 6 +
               s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362880 - s * (1.0 / 39916800)))));
  const double half_cosine = 1 - 2 * sine * sine;
  const double half_sine = 2 * sine * std::sqrt(1 - sine * sine);
  return {1 - 2 * half_sine * half_sine, 2 * half_sine * half_cosine};
}

}  // namespace boresight
