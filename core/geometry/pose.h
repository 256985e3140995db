#pragma once

#include <Eigen/Geometry>
#include <numbers>

namespace boresight {

using Vector2 = Eigen::Vector2d;
using Vector3 = Eigen::Vector3d;
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix2 = Eigen::Matrix2d;
using Matrix3 = Eigen::Matrix3d;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

// A rigid motion. One named a_from_b maps points in frame b to frame a.
using Pose = Eigen::Isometry3d;

constexpr double Radians(double degrees) { return degrees * std::numbers::pi / 180; }
constexpr double Degrees(double radians) { return radians * 180 / std::numbers::pi; }

Pose MakePose(const Matrix3& rotation, const Vector3& translation_m);

// URDF's convention: R = Rz(yaw) Ry(pitch) Rx(roll).
Pose PoseFromXyzRpy(const Vector3& xyz_m, const Vector3& rpy_rad);

// At a pitch of 90 degrees (gimbal lock), the roll returned is zero.
Vector3 RpyFromRotation(const Matrix3& rotation);

Matrix3 RotationFromVector(const Vector3& vector_rad);
Vector3 VectorFromRotation(const Matrix3& rotation);

// A rotation whose third column is `direction`, which must have unit length.
Matrix3 RotationWithZ(const Vector3& direction);

// Moves a pose by (tx ty tz rx ry rz). The translation and the rotation vector are both in the
// parent frame.
Pose Perturb(const Pose& pose, const Vector6& delta);

// The delta for which Perturb(from, delta) is `to`. Covariances are over this quantity.
Vector6 Difference(const Pose& to, const Pose& from);

}  // namespace boresight
