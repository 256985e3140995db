#include "core/geometry/pose.h"

#include <cmath>

namespace boresight {

Pose MakePose(const Matrix3& rotation, const Vector3& translation_m) {
  Pose pose = Pose::Identity();
  pose.linear() = rotation;
  pose.translation() = translation_m;
  return pose;
}

Pose PoseFromXyzRpy(const Vector3& xyz_m, const Vector3& rpy_rad) {
  const Eigen::Quaterniond rotation = Eigen::AngleAxisd(rpy_rad.z(), Vector3::UnitZ()) *
                                      Eigen::AngleAxisd(rpy_rad.y(), Vector3::UnitY()) *
                                      Eigen::AngleAxisd(rpy_rad.x(), Vector3::UnitX());
  return MakePose(rotation.toRotationMatrix(), xyz_m);
}

Vector3 RpyFromRotation(const Matrix3& rotation) {
  const double cos_pitch = std::hypot(rotation(0, 0), rotation(1, 0));
  const double pitch = std::atan2(-rotation(2, 0), cos_pitch);
  if (cos_pitch < 1e-9) return {0, pitch, std::atan2(-rotation(0, 1), rotation(1, 1))};
  return {std::atan2(rotation(2, 1), rotation(2, 2)), pitch,
          std::atan2(rotation(1, 0), rotation(0, 0))};
}

Matrix3 RotationFromVector(const Vector3& vector_rad) {
  const double angle = vector_rad.norm();
  if (angle == 0) return Matrix3::Identity();
  return Eigen::AngleAxisd(angle, vector_rad / angle).toRotationMatrix();
}

Vector3 VectorFromRotation(const Matrix3& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Matrix3 RotationWithZ(const Vector3& direction) {
  Matrix3 rotation;
  rotation.col(0) = direction.unitOrthogonal();
  rotation.col(1) = direction.cross(rotation.col(0));
  rotation.col(2) = direction;
  return rotation;
}

Pose Perturb(const Pose& pose, const Vector6& delta) {
  return MakePose(RotationFromVector(delta.tail<3>()) * pose.linear(),
                  pose.translation() + delta.head<3>());
}

Vector6 Difference(const Pose& to, const Pose& from) {
  Vector6 delta;
  delta << to.translation() - from.translation(),
      VectorFromRotation(to.linear() * from.linear().transpose());
  return delta;
}

}  // namespace boresight
