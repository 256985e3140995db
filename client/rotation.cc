#include "client/rotation.h"

#include <cmath>
#include <numbers>

namespace boresight::client {
namespace {

constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

// By rows.
std::array<Triple, 3> ToMatrix(const v1::Quaternion& q) {
  const double x = q.x(), y = q.y(), z = q.z(), w = q.w();
  return {{{1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)},
           {2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)},
           {2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)}}};
}

}  // namespace

v1::Vector3 ToVector3(const Triple& xyz) {
  v1::Vector3 vector;
  vector.set_x(xyz[0]);
  vector.set_y(xyz[1]);
  vector.set_z(xyz[2]);
  return vector;
}

v1::Quaternion QuaternionFromRpy(const Triple& rpy_deg) {
  Triple c;
  Triple s;
  for (int i = 0; i < 3; ++i) {
    c[i] = std::cos(rpy_deg[i] / kDegreesPerRadian / 2);
    s[i] = std::sin(rpy_deg[i] / kDegreesPerRadian / 2);
  }
  v1::Quaternion q;
  q.set_x(s[0] * c[1] * c[2] - c[0] * s[1] * s[2]);
  q.set_y(c[0] * s[1] * c[2] + s[0] * c[1] * s[2]);
  q.set_z(c[0] * c[1] * s[2] - s[0] * s[1] * c[2]);
  q.set_w(c[0] * c[1] * c[2] + s[0] * s[1] * s[2]);
  return q;
}

Triple RpyDegFromQuaternion(const v1::Quaternion& rotation) {
  const auto r = ToMatrix(rotation);
  const double cos_pitch = std::hypot(r[0][0], r[1][0]);
  const bool locked = cos_pitch < 1e-7;
  const double roll = locked ? 0 : std::atan2(r[2][1], r[2][2]);
  const double pitch = std::atan2(-r[2][0], cos_pitch);
  const double yaw = locked ? std::atan2(-r[0][1], r[1][1]) : std::atan2(r[1][0], r[0][0]);
  return {roll * kDegreesPerRadian, pitch * kDegreesPerRadian, yaw * kDegreesPerRadian};
}

Triple Transform(const v1::Pose& a_from_b, const Triple& point_in_b) {
  const auto r = ToMatrix(a_from_b.rotation());
  const v1::Vector3& t = a_from_b.translation_m();
  Triple point_in_a = {t.x(), t.y(), t.z()};
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column)
      point_in_a[row] += r[row][column] * point_in_b[column];
  }
  return point_in_a;
}

}  // namespace boresight::client
