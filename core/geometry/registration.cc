#include "core/geometry/registration.h"

#include <Eigen/SVD>

namespace boresight {

Pose Register(const std::vector<Vector3>& in_a, const std::vector<Vector3>& in_b) {
  const auto columns = [](const std::vector<Vector3>& points) {
    return Eigen::Map<const Eigen::Matrix3Xd>(points.front().data(), 3, std::ssize(points));
  };
  return Pose(Eigen::umeyama(columns(in_b), columns(in_a), false));
}

}  // namespace boresight
