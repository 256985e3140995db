#include "server/history/pixel_errors.h"

#include <cmath>

#include "server/convert/mountings.h"

namespace boresight::server {
namespace {

// A point p of the range sensor's lands at R p + t, so it moves by dt + dr x (R p).
double RmsPx(const UncertainPose& camera_from_sensor, const Matrix3& pixel_from_camera,
             double distance_m) {
  const Vector3 lever_m = distance_m * Vector3::UnitZ() - camera_from_sensor.pose.translation();
  Eigen::Matrix<double, 3, 6> point_per_error;
  for (int axis = 0; axis < 3; ++axis) {
    point_per_error.col(axis) = Vector3::Unit(axis);
    point_per_error.col(3 + axis) = Vector3::Unit(axis).cross(lever_m);
  }
  const Eigen::Matrix<double, 2, 6> pixel_per_error =
      pixel_from_camera.topLeftCorner<2, 2>() * point_per_error.topRows<2>() / distance_m;
  return std::sqrt(
      (pixel_per_error * camera_from_sensor.covariance * pixel_per_error.transpose()).trace());
}

}  // namespace

void StatePixelErrors(v1::Calibration& result) {
  using Projection = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;
  result.clear_pixel_errors();
  const Mountings mountings = MountingsOf(result);
  for (const auto& [camera, mounting] : mountings) {
    const auto& projection = result.sensors().at(camera).projection_matrix();
    if (projection.size() != Projection::SizeAtCompileTime) continue;
    const Matrix3 pixel_from_camera =
        Eigen::Map<const Projection>(projection.data()).leftCols<3>() * mounting.pose.linear();
    for (const auto& [other, unused] : mountings) {
      if (result.sensors().at(other).has_intrinsics()) continue;
      for (const double distance_m : {5, 20, 50}) {
        const double rms_px =
            RmsPx(Between(mountings, camera, other), pixel_from_camera, distance_m);
        if (!std::isfinite(rms_px)) continue;
        v1::PixelError& error = *result.add_pixel_errors();
        error.set_camera(camera);
        error.set_range_sensor(other);
        error.set_distance_m(distance_m);
        error.set_rms_px(rms_px);
      }
    }
  }
}

}  // namespace boresight::server
