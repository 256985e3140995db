#include "core/geometry/registration.h"

#include <Eigen/SVD>

namespace boresight {

Pose Register(const std::vector<Vector3>& in_a, const std::vector<Vector3>& in_b) {
  const auto columns = [](const std::vector<Vector3>& points) {
    return Eigen::Map<const Eigen::Matrix3Xd>(points.front().data(), 3, std::ssize(points));
  };
  return Pose(Eigen::umeyama(columns(in_b), columns(in_a), false));
}

std::vector<Vector3> BoxCorners(const Vector3& size_m, const Pose& a_from_box) {
  const Eigen::AlignedBox3d bounds(-size_m / 2, size_m / 2);
  std::vector<Vector3> corners;
  for (int i = 0; i < 8; ++i)
    corners.push_back(a_from_box * bounds.corner(static_cast<Eigen::AlignedBox3d::CornerType>(i)));
  return corners;
}

}  // namespace boresight
