#pragma once

#include <array>

#include "core/geometry/pose.h"
#include "core/solve/nuisance.h"

namespace boresight {

constexpr int kLinkSize = 8;
using LinkVector = Eigen::Vector<double, kLinkSize>;
using LinkMatrix = Eigen::Matrix<double, kLinkSize, kLinkSize>;

// What the surroundings say of two sensors: a Gaussian over the pose between them and one nuisance
// value of each. Thousands of features enter the adjustment as these eight rows.
struct SceneLink {
  int a = 0;
  int b = 0;
  Pose a_from_b = Pose::Identity();
  std::array<BlockId, 2> blocks = {};  // A camera's focal scale, or a range sensor's offset.
  Vector2 values = Vector2::Zero();
  // Over Difference(truth, a_from_b), and then the values.
  LinkMatrix covariance = LinkMatrix::Identity();

  // How far some poses and values are from what the link says.
  LinkVector Residual(const Pose& reference_from_a, const Pose& reference_from_b,
                      const Vector2& own_values) const {
    LinkVector residual;
    residual << Difference(reference_from_a.inverse() * reference_from_b, a_from_b),
        own_values - values;
    return residual;
  }

  // The residual's Jacobian by Difference(new, old) of b's pose and then a's.
  static Eigen::Matrix<double, 6, 12> PerPoses(const Pose& reference_from_a,
                                               const Pose& reference_from_b);
};

}  // namespace boresight
