#include "core/history/uncertain_pose.h"

#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// The Jacobian that rotates a pose error from a child frame's axes into its parent's.
Matrix6 RotationJacobian(const Matrix3& rotation) {
  Matrix6 jacobian = Matrix6::Zero();
  jacobian.topLeftCorner<3, 3>() = jacobian.bottomRightCorner<3, 3>() = rotation;
  return jacobian;
}

// The Jacobian that transfers a pose's error to a point that is fixed to it, `lever_m` away.
Matrix6 LeverArmJacobian(const Vector3& lever_m) {
  Matrix6 jacobian = Matrix6::Identity();
  jacobian.topRightCorner<3, 3>() = Matrix3::Identity().colwise().cross(lever_m);
  return jacobian;
}

Matrix6 Propagated(const Matrix6& jacobian, const Matrix6& covariance) {
  const Matrix6 product = jacobian * covariance * jacobian.transpose();
  return (product + product.transpose()) / 2;
}

}  // namespace

UncertainPose UncertainPose::Inverse() const {
  return {pose.inverse(), Propagated(RotationJacobian(pose.linear().transpose()) *
                                         LeverArmJacobian(-pose.translation()),
                                     covariance)};
}

UncertainPose operator*(const UncertainPose& a_from_b, const UncertainPose& b_from_c) {
  const Matrix3 rotation = a_from_b.pose.linear();
  return {
      a_from_b.pose * b_from_c.pose,
      Propagated(LeverArmJacobian(rotation * b_from_c.pose.translation()), a_from_b.covariance) +
          Propagated(RotationJacobian(rotation), b_from_c.covariance)};
}

UncertainPose Between(const Mountings& mountings, const std::string& a, const std::string& b) {
  return a == b ? UncertainPose() : mountings.at(a).Inverse() * mountings.at(b);
}

double InSigmas(const Vector6& difference, const Matrix6& covariance) {
  Matrix6 floored = covariance;
  floored.diagonal().head<3>().array() += Square(thresholds::kLeastMountingSigmaM);
  floored.diagonal().tail<3>().array() += Square(thresholds::kLeastMountingSigmaRad);
  const Vector6 weighted = SolveSymmetric(floored, difference);
  return std::sqrt(std::abs(difference.dot(weighted)));
}

}  // namespace boresight
