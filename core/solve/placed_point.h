#pragma once

// What the cost functions share. Their first three blocks are the sensor's
// pose, the target's pose and the target's scale.

#include "core/solve/evidence.h"

namespace boresight {

template <int Columns>
using Jacobian = Eigen::Matrix<double, 2, Columns>;

// Ceres wants a Jacobian row by row, or not at all.
template <int Columns>
void StoreJacobian(double* jacobian, const Jacobian<Columns>& rows) {
  if (jacobian != nullptr)
    Eigen::Map<Eigen::Matrix<double, Columns, 2>>{jacobian} = rows.transpose();
}

using PoseRow = Eigen::Vector<double, 7>;

// From a residual's derivatives by a pose's position, and by a turn in its parent frame, to those
// by its seven numbers. A unit quaternion's change dq is the turn 2 dq q*.
inline PoseRow RowByPose(const Vector3& per_shift, const Vector3& per_turn,
                         const Eigen::Quaterniond& q) {
  const Vector3 vector = q.vec();
  const Vector3 per_vector = 2 * (q.w() * per_turn + per_turn.cross(vector));
  return PoseRow(per_shift.x(), per_shift.y(), per_shift.z(), per_vector.x(), per_vector.y(),
                 per_vector.z(), -2 * per_turn.dot(vector));
}

// A ray as it would be with another focal scale or aperture and, unless that is null, another lens.
inline Vector3 ShiftedRay(const Vector3& ray, const Vector3& per_shift, double shift,
                          const RayPerLens* per_lens, const double* lens) {
  Vector3 moved = ray + shift * per_shift;
  for (int k = 0; lens != nullptr && k < kLensTerms; ++k) moved += per_lens->col(k) * lens[k];
  return moved;
}

struct PlacementJacobians {
  Jacobian<7> sensor;
  Jacobian<7> target;
  Jacobian<3> scale;

  PlacementJacobians operator+(const PlacementJacobians& other) const {
    return {sensor + other.sensor, target + other.target, scale + other.scale};
  }

  void Store(double** jacobians) const {
    StoreJacobian(jacobians[0], sensor);
    StoreJacobian(jacobians[1], target);
    StoreJacobian(jacobians[2], scale);
  }
};

// A point of a target, in a sensor's frame. A corner of the printed pattern is scaled by the last
// value alone.
class PlacedPoint {
 public:
  PlacedPoint(const double* const* blocks, const Vector3& point_m, bool printed)
      : point_m_(point_m), printed_(printed), sensor_(blocks[0] + 3), target_(blocks[1] + 3) {
    const Vector3 scale = printed ? Vector3::Constant(blocks[2][2]) : Vector3(blocks[2]);
    from_target_m_ = target_ * (point_m + scale.cwiseProduct(point_m));
    from_sensor_m_ = from_target_m_ + Vector3(blocks[1]) - Vector3(blocks[0]);
  }

  Vector3 Place() const { return sensor_.conjugate() * from_sensor_m_; }

  // The chain rule, from the Jacobian of two residuals by that place to those by the three blocks.
  PlacementJacobians Chain(const Jacobian<3>& per_place) const {
    const Jacobian<3> per_shift = per_place * sensor_.conjugate().toRotationMatrix();
    Jacobian<3> per_scale = per_shift * target_.toRotationMatrix() * point_m_.asDiagonal();
    if (printed_) {
      per_scale.col(2) += per_scale.col(0) + per_scale.col(1);
      per_scale.leftCols<2>().setZero();
    }
    return {PerPose(-per_shift, from_sensor_m_, sensor_),
            PerPose(per_shift, from_target_m_, target_), per_scale};
  }

 private:
  // A turn by w in the parent frame moves the point by w x arm.
  static Jacobian<7> PerPose(const Jacobian<3>& per_shift, const Vector3& arm_m,
                             const Eigen::Quaterniond& q) {
    Jacobian<7> rows;
    for (int row = 0; row < 2; ++row) {
      const Vector3 own = per_shift.row(row);
      rows.row(row) = RowByPose(own, arm_m.cross(own), q);
    }
    return rows;
  }

  Vector3 point_m_;
  bool printed_;
  Eigen::Quaterniond sensor_;
  Eigen::Quaterniond target_;
  Vector3 from_target_m_;
  Vector3 from_sensor_m_;
};

}  // namespace boresight
