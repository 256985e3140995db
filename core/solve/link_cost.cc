#include <ceres/sized_cost_function.h>

#include <algorithm>
#include "core/geometry/linear_algebra.h"
#include "core/solve/costs.h"
#include "core/solve/placed_point.h"

namespace boresight {
namespace {

class LinkCost : public ceres::SizedCostFunction<kLinkSize, 7, 7, 1, 1> {
 public:
  LinkCost(const SceneLink& link, double weight) : link_(link) {
    const auto [variances, axes] = DecomposeSymmetric(link.covariance);
    whiten_ = (weight / variances.array()).sqrt().matrix().asDiagonal() * axes.transpose();
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const auto pose = [&](int i) {
      PoseBlock block;
      std::copy_n(blocks[i], block.size(), block.begin());
      return FromBlock(block);
    };
    const Pose a = pose(0);
    const Pose b = pose(1);
    Eigen::Map<LinkVector>{residuals} = whiten_ * link_.Residual(a, b, {*blocks[2], *blocks[3]});
    if (jacobians == nullptr) return true;
    const Eigen::Matrix<double, kLinkSize, 12> per_poses =
        whiten_.leftCols<6>().lazyProduct(SceneLink::PerPoses(a, b));
    for (int i = 0; i < 2; ++i) {
      for (Eigen::Index row = 0; row < kLinkSize && jacobians[i] != nullptr; ++row) {
        const Vector6 own = per_poses.block<1, 6>(row, i == 0 ? 6 : 0);
        Eigen::Map<PoseRow>{jacobians[i] + 7 * row} =
            RowByPose(own.head<3>(), own.tail<3>(), Eigen::Quaterniond(blocks[i] + 3));
      }
      if (jacobians[2 + i] != nullptr)
        Eigen::Map<LinkVector>{jacobians[2 + i]} = whiten_.col(6 + i);
    }
    return true;
  }

 private:
  const SceneLink& link_;
  LinkMatrix whiten_;
};

}  // namespace

Eigen::Matrix<double, 6, 12> SceneLink::PerPoses(const Pose& reference_from_a,
                                                 const Pose& reference_from_b) {
  const Matrix3 a_from_reference = reference_from_a.linear().transpose();
  const Vector3 arm_m = reference_from_b.translation() - reference_from_a.translation();
  Eigen::Matrix<double, 6, 12> jacobian = Eigen::Matrix<double, 6, 12>::Zero();
  jacobian.block<3, 3>(0, 0) = jacobian.block<3, 3>(3, 3) = a_from_reference;
  jacobian.rightCols<6>() = -jacobian.leftCols<6>();
  for (int k = 0; k < 3; ++k)
    jacobian.block<3, 1>(0, 9 + k) = a_from_reference * arm_m.cross(Vector3::Unit(k));
  return jacobian;
}

Cost MakeLinkCost(const SceneLink& link, double weight) {
  return std::make_unique<LinkCost>(link, weight);
}

}  // namespace boresight
