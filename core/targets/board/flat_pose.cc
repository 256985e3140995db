#include "core/targets/board/flat_pose.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "core/features/camera_rays.h"
#include "core/geometry/statistics.h"

namespace boresight::board {
namespace {

// The two weak-perspective poses, from the affine map between the board and a virtual view that
// faces it.
std::vector<Pose> WeakPerspective(const std::vector<RayAtPoint>& points) {
  Vector3 axis = Vector3::Zero();
  for (const RayAtPoint& point : points) axis += point.ray;
  const Matrix3 view = RotationWithZ(axis.normalized());
  Matrix3 normal = Matrix3::Zero();
  Eigen::Matrix<double, 2, 3> rhs = Eigen::Matrix<double, 2, 3>::Zero();
  for (const RayAtPoint& point : points) {
    const Vector3 place = point.point_m.head<2>().homogeneous();
    normal += place * place.transpose();
    rhs += (view.transpose() * point.ray).hnormalized() * place.transpose();
  }
  const Eigen::Matrix<double, 2, 3> affine = rhs * normal.inverse();
  const auto eigen = Eigen::SelfAdjointEigenSolver<Matrix2>().computeDirect(
      affine.leftCols<2>().transpose() * affine.leftCols<2>());
  const double scale = std::sqrt(eigen.eigenvalues()[1]);
  // Keep some tilt, because a fronto-parallel pose is a saddle point that the fit would not leave.
  const double lean =
      std::sqrt(std::max(1 - eigen.eigenvalues()[0] / eigen.eigenvalues()[1], 0.01));

  std::vector<Pose> poses;
  for (const double sign : {-1, 1}) {
    Matrix3 axes;
    axes.topLeftCorner<2, 2>() = affine.leftCols<2>() / scale;
    axes.bottomLeftCorner<1, 2>() = sign * lean * eigen.eigenvectors().col(0);
    axes.col(0).normalize();
    axes.col(2) = axes.col(0).cross(axes.col(1)).normalized();
    axes.col(1) = axes.col(2).cross(axes.col(0));
    const Pose pose = MakePose(view * axes, view * affine.col(2).homogeneous() / scale);
    if (pose.matrix().allFinite()) poses.push_back(pose);
  }
  return poses;
}

double RmsPx(const std::vector<RayAtPoint>& points, const Pose& pose) {
  double sum = 0;
  for (const RayAtPoint& point : points) sum += ReprojectionErrorPx(point, pose).squaredNorm();
  return std::sqrt(sum / static_cast<double>(points.size()));
}

}  // namespace

std::vector<FlatPose> FindFlatPoses(const std::vector<RayAtPoint>& points) {
  std::vector<RayAtPoint> loose = points;
  for (RayAtPoint& point : loose) point.sigma = 10;
  std::vector<FlatPose> poses;
  for (const Pose& start : WeakPerspective(points)) {
    const Pose pose = FitToPoints(points, FitToPoints(loose, start));
    poses.push_back({pose, RmsPx(points, pose)});
  }
  std::ranges::sort(poses, {}, &FlatPose::rms_px);
  if (poses.size() == 2 &&
      Difference(poses[0].camera_from_board, poses[1].camera_from_board).tail<3>().norm() <
          Radians(4)) {
    poses.pop_back();
  }
  return poses;
}

void DropStrays(std::vector<RayAtPoint>& points, const Pose& pose) {
  std::vector<double> misses_px;
  for (const RayAtPoint& point : points)
    misses_px.push_back(ReprojectionErrorPx(point, pose).norm());
  const double limit_px = std::max(6 * Median(misses_px), 0.75);
  std::erase_if(
      points, [&](const RayAtPoint& p) { return ReprojectionErrorPx(p, pose).norm() > limit_px; });
}

}  // namespace boresight::board
