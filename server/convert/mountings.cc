#include "server/convert/mountings.h"

#include "core/solve/pose_error.h"

namespace boresight::server {
namespace {

using RowMajor6 = Eigen::Matrix<double, 6, 6, Eigen::RowMajor>;
using Projection = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

UncertainPose MountingOf(const v1::SensorCalibration& sensor) {
  UncertainPose mounting = {ToPose(sensor.reference_from_sensor())};
  if (sensor.covariance_size() != RowMajor6::SizeAtCompileTime) return mounting;
  const PoseError error = {.covariance = RowMajor6(sensor.covariance().data())};
  const auto widening = [](double stated, double radius) {
    return Vector3::Constant(radius > 0 ? std::max(stated / radius, 1.0) : 1);
  };
  Vector6 scales;
  scales << widening(sensor.translation_95_m(), error.Translation95()),
      widening(Radians(sensor.rotation_95_deg()), error.Rotation95());
  mounting.covariance = scales.asDiagonal() * error.covariance * scales.asDiagonal();
  return mounting;
}

}  // namespace

Vector3 ToVector(const v1::Vector3& vector) { return {vector.x(), vector.y(), vector.z()}; }

Pose ToPose(const v1::Pose& pose) {
  const v1::Quaternion& q = pose.rotation();
  return MakePose(Eigen::Quaterniond(q.w(), q.x(), q.y(), q.z()).normalized().toRotationMatrix(),
                  ToVector(pose.translation_m()));
}

v1::Vector3 VectorToProto(const Vector3& vector) {
  v1::Vector3 message;
  message.set_x(vector.x());
  message.set_y(vector.y());
  message.set_z(vector.z());
  return message;
}

v1::Pose PoseToProto(const Pose& pose) {
  v1::Pose message;
  *message.mutable_translation_m() = VectorToProto(pose.translation());
  Eigen::Quaterniond rotation(pose.linear());
  if (rotation.w() < 0) rotation.coeffs() *= -1;  // One spelling for each rotation.
  message.mutable_rotation()->set_x(rotation.x());
  message.mutable_rotation()->set_y(rotation.y());
  message.mutable_rotation()->set_z(rotation.z());
  message.mutable_rotation()->set_w(rotation.w());
  return message;
}

Mountings MountingsOf(const v1::Calibration& calibration) {
  Mountings mountings;
  for (const auto& [name, sensor] : calibration.sensors()) mountings[name] = MountingOf(sensor);
  return mountings;
}

void Remount(const UncertainPose& mounting, v1::SensorCalibration& sensor) {
  if (sensor.projection_matrix_size() == Projection::SizeAtCompileTime) {
    Eigen::Map<Projection> matrix(sensor.mutable_projection_matrix()->mutable_data());
    matrix = matrix * (ToPose(sensor.reference_from_sensor()) * mounting.pose.inverse()).matrix();
  }
  *sensor.mutable_reference_from_sensor() = PoseToProto(mounting.pose);
  const RowMajor6 covariance = mounting.covariance;
  sensor.mutable_covariance()->Assign(covariance.data(), covariance.data() + covariance.size());
  const PoseError error = {.covariance = mounting.covariance};
  sensor.set_translation_95_m(error.Translation95());
  sensor.set_rotation_95_deg(Degrees(error.Rotation95()));
  sensor.clear_leave_one_out();
}

}  // namespace boresight::server
