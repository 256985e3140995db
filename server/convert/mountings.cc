#include "server/convert/mountings.h"

#include "core/solve/pose_error.h"
#include "server/convert/geometry.h"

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
  SetRowMajor(mounting.covariance, *sensor.mutable_covariance());
  const PoseError error = {.covariance = mounting.covariance};
  sensor.set_translation_95_m(error.Translation95());
  sensor.set_rotation_95_deg(Degrees(error.Rotation95()));
  sensor.clear_leave_one_out();
}

v1::SensorShift ToProto(const Shift& shift) {
  v1::SensorShift message;
  message.set_sensor(shift.sensor);
  message.set_movement(shift.movement == Movement::kStill   ? v1::MOVEMENT_STILL
                       : shift.movement == Movement::kMoved ? v1::MOVEMENT_MOVED
                                                            : v1::MOVEMENT_UNSURE);
  *message.mutable_translation_m() = VectorToProto(shift.difference.head<3>());
  *message.mutable_rotation_deg() = VectorToProto(Degrees(1) * shift.difference.tail<3>());
  message.set_distance_m(shift.difference.head<3>().norm());
  message.set_angle_deg(Degrees(shift.difference.tail<3>().norm()));
  message.set_sigmas(shift.sigmas);
  return message;
}

}  // namespace boresight::server
