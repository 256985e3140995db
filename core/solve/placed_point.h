#pragma once

// What the costs with written-out derivatives share. Their first three blocks are the sensor's
// pose, the target's pose and the target's stretch.

#include "core/geometry/pose.h"

namespace boresight {

template <int Columns>
using Slopes = Eigen::Matrix<double, 2, Columns>;

// Ceres wants a Jacobian row by row, or not at all.
template <int Columns>
void StoreSlopes(double* jacobian, const Slopes<Columns>& slopes) {
  if (jacobian != nullptr)
    Eigen::Map<Eigen::Matrix<double, Columns, 2>>{jacobian} = slopes.transpose();
}

struct PlacingSlopes {
  Slopes<7> sensor;
  Slopes<7> target;
  Slopes<3> stretch;

  PlacingSlopes operator+(const PlacingSlopes& other) const {
    return {sensor + other.sensor, target + other.target, stretch + other.stretch};
  }

  void Store(double** jacobians) const {
    StoreSlopes(jacobians[0], sensor);
    StoreSlopes(jacobians[1], target);
    StoreSlopes(jacobians[2], stretch);
  }
};

// A point of a target, in a sensor's frame. A printed one is stretched by the last value alone.
class PlacedPoint {
 public:
  PlacedPoint(const double* const* blocks, const Vector3& point_m, bool printed)
      : point_m_(point_m), printed_(printed), sensor_(blocks[0] + 3), target_(blocks[1] + 3) {
    const Vector3 stretch = printed ? Vector3::Constant(blocks[2][2]) : Vector3(blocks[2]);
    from_target_m_ = target_ * (point_m + stretch.cwiseProduct(point_m));
    from_sensor_m_ = from_target_m_ + Vector3(blocks[1]) - Vector3(blocks[0]);
  }

  Vector3 Place() const { return sensor_.conjugate() * from_sensor_m_; }

  // From two residuals' slopes by that place to those by the three blocks.
  PlacingSlopes Chain(const Slopes<3>& per_place) const {
    const Slopes<3> per_shift = per_place * sensor_.conjugate().toRotationMatrix();
    Slopes<3> per_stretch = per_shift * target_.toRotationMatrix() * point_m_.asDiagonal();
    if (printed_) {
      per_stretch.col(2) += per_stretch.col(0) + per_stretch.col(1);
      per_stretch.leftCols<2>().setZero();
    }
    return {PerPose(-per_shift, from_sensor_m_, sensor_),
            PerPose(per_shift, from_target_m_, target_), per_stretch};
  }

 private:
  // From the slopes by a pose's position to those by its seven numbers. A turn by w in the parent
  // frame moves the point by w x arm, and a unit quaternion's change dq is the turn 2 dq q*.
  static Slopes<7> PerPose(const Slopes<3>& per_shift, const Vector3& arm_m,
                           const Eigen::Quaterniond& q) {
    Slopes<7> slopes;
    for (int row = 0; row < 2; ++row) {
      const Vector3 per_turn = 2 * arm_m.cross(per_shift.row(row).transpose());
      slopes.row(row) << per_shift.row(row),
          (q.w() * per_turn + per_turn.cross(q.vec())).transpose(), -per_turn.dot(q.vec());
    }
    return slopes;
  }

  Vector3 point_m_;
  bool printed_;
  Eigen::Quaterniond sensor_;
  Eigen::Quaterniond target_;
  Vector3 from_target_m_;
  Vector3 from_sensor_m_;
};

}  // namespace boresight
