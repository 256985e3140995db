#include "client/exchange/transforms.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace boresight::exchange {
namespace {

constexpr double kHalfTurn = std::numbers::pi;

// Many whole turns would take up the digits that the angle needs.
XyzRpy WithoutManyTurns(XyzRpy numbers) {
  constexpr double kMostRad = 1000;
  for (double& angle_rad : std::span(numbers).subspan(3)) {
    if (std::abs(angle_rad) > kMostRad) angle_rad = 0;
  }
  return numbers;
}

double Unwrapped(double angle_rad, double near_rad) {
  return near_rad + std::remainder(angle_rad - near_rad, 2 * kHalfTurn);
}

}  // namespace

Transform FromSix(const XyzRpy& numbers) {
  return recording::FromXyzRpy({numbers[0], numbers[1], numbers[2]},
                               {numbers[3], numbers[4], numbers[5]});
}

// The quaternion gives half the sum and half the difference of yaw
// and roll. At gimbal lock only one of the two matters, so no accuracy is lost there.
XyzRpy ToSix(const Transform& transform, const XyzRpy& old) {
  const XyzRpy near = WithoutManyTurns(old);
  const auto& [x, y, z, w] = transform.rotation;
  const double below = std::hypot(w - y, z + x);  // Zero at a pitch of +90 degrees.
  const double above = std::hypot(w + y, z - x);  // Zero at -90.
  const double sum = below < 1e-10 ? (near[5] + near[3]) / 2 : std::atan2(z + x, w - y);
  const double difference = above < 1e-10 ? (near[5] - near[3]) / 2 : std::atan2(z - x, w + y);
  const double pitch = 2 * std::atan2(above, below) - kHalfTurn / 2;
  const auto candidate = [&](double pitch_rad, double turn_rad) {
    const auto& t = transform.translation_m;
    return XyzRpy{t[0],
                  t[1],
                  t[2],
                  Unwrapped(sum - difference + turn_rad, near[3]),
                  Unwrapped(pitch_rad, near[4]),
                  Unwrapped(sum + difference + turn_rad, near[5])};
  };
  return std::ranges::min({candidate(pitch, 0), candidate(kHalfTurn - pitch, kHalfTurn)}, {},
                          [&](const XyzRpy& six) {
                            return std::hypot(six[3] - near[3], six[4] - near[4], six[5] - near[5]);
                          });
}

double AngleRad(const Transform& a, const Transform& b) {
  const auto [x, y, z, w] = (Inverse(a) * b).rotation;
  return 2 * std::atan2(std::hypot(x, y, z), std::abs(w));
}

double DistanceM(const Transform& a, const Transform& b) {
  const auto [x, y, z] = (Inverse(a) * b).translation_m;
  return std::hypot(x, y, z);
}

std::optional<Transform> FromMatrix(std::span<const double> rotation,
                                    std::span<const double> translation_m) {
  const std::span<const double> r = rotation;
  // Four times q qT, for q = (x y z w). Its row with the largest diagonal is the best multiple of
  // q.
  const std::array<std::array<double, 4>, 4> outer = {
      {{1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6], r[7] - r[5]},
       {r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7], r[2] - r[6]},
       {r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8], r[3] - r[1]},
       {r[7] - r[5], r[2] - r[6], r[3] - r[1], 1 + r[0] + r[4] + r[8]}}};
  size_t best = 0;
  for (size_t i = 1; i < 4; ++i) best = outer[i][i] > outer[best][best] ? i : best;
  Transform transform = {{translation_m[0], translation_m[1], translation_m[2]}, outer[best]};
  auto& q = transform.rotation;
  const double length = std::hypot(std::hypot(q[0], q[1]), std::hypot(q[2], q[3]));
  for (double& part : q) part /= length;
  for (size_t i = 0; i < 16; ++i) {
    // Loose enough for a matrix that was written down with three decimals.
    if (!(std::abs(outer[i / 4][i % 4] - 4 * q[i / 4] * q[i % 4]) < 0.01)) return std::nullopt;
  }
  return transform;
}

Transform FromHomogeneous(const Field& field, const std::vector<double>& numbers) {
  const std::vector<double>& m = numbers;
  if (m.size() != 16 || m[12] != 0 || m[13] != 0 || m[14] != 0 || m[15] != 1)
    field.Fail("give a 4x4 matrix by rows, whose last row is 0 0 0 1.");
  const auto transform =
      FromMatrix(std::array{m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]},
                 std::array{m[3], m[7], m[11]});
  if (!transform) field.Fail("its upper left 3x3 is not a rotation. Correct it.");
  return *transform;
}

}  // namespace boresight::exchange
