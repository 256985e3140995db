#include "core/solve/point_cost.h"

#include <ceres/cost_function.h>

namespace boresight {
namespace {

using Rows = Eigen::Matrix<double, 2, 3>;

template <int Columns>
void Store(double* jacobian, const Eigen::Matrix<double, 2, Columns>& slopes) {
  if (jacobian != nullptr)
    Eigen::Map<Eigen::Matrix<double, Columns, 2>>{jacobian} = slopes.transpose();
}

// From the slopes by a pose's position to those by its seven numbers. A turn by w in the parent
// frame moves the point by w x arm, and a unit quaternion's change dq is the turn 2 dq q*.
Eigen::Matrix<double, 2, 7> PerPose(const Rows& per_shift, const Vector3& arm_m,
                                    const Eigen::Quaterniond& q) {
  Eigen::Matrix<double, 2, 7> slopes;
  for (int row = 0; row < 2; ++row) {
    const Vector3 per_turn = 2 * arm_m.cross(per_shift.row(row).transpose());
    slopes.row(row) << per_shift.row(row), (q.w() * per_turn + per_turn.cross(q.vec())).transpose(),
        -per_turn.dot(q.vec());
  }
  return slopes;
}

class PointCost : public ceres::CostFunction {
 public:
  explicit PointCost(const PointResidual& residual)
      : point_(*residual.point),
        per_lens_(residual.per_lens),
        across_(residual.weight * Across(point_)) {
    set_num_residuals(2);
    *mutable_parameter_block_sizes() = {7, 7, 3, 1};
    if (per_lens_ != nullptr) mutable_parameter_block_sizes()->push_back(kLensTerms);
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const Eigen::Quaterniond sensor(blocks[0] + 3);
    const Eigen::Quaterniond target(blocks[1] + 3);
    const Vector3 stretch = point_.printed ? Vector3::Constant(blocks[2][2]) : Vector3(blocks[2]);
    const Vector3 from_target_m = target * (point_.point_m + stretch.cwiseProduct(point_.point_m));
    const Vector3 from_sensor_m = from_target_m + Vector3(blocks[1]) - Vector3(blocks[0]);
    const Vector3 place_m = sensor.conjugate() * from_sensor_m - point_.origin_m;
    const Vector3 unit = place_m.normalized();
    const Vector3 ray = Refocused(point_.ray, point_.ray_per_focal, *blocks[3], per_lens_,
                                  per_lens_ != nullptr ? blocks[4] : nullptr);
    Vector2::Map(residuals) = across_ * (unit - ray);
    if (jacobians == nullptr) return true;

    const Rows per_shift = (across_ - across_ * unit * unit.transpose()) *
                           sensor.conjugate().toRotationMatrix() / place_m.norm();
    Rows per_stretch = per_shift * target.toRotationMatrix() * point_.point_m.asDiagonal();
    if (point_.printed) {
      per_stretch.col(2) += per_stretch.col(0) + per_stretch.col(1);
      per_stretch.leftCols<2>().setZero();
    }
    Store<7>(jacobians[0], PerPose(-per_shift, from_sensor_m, sensor));
    Store<7>(jacobians[1], PerPose(per_shift, from_target_m, target));
    Store<3>(jacobians[2], per_stretch);
    Store<1>(jacobians[3], -across_ * point_.ray_per_focal);
    if (per_lens_ != nullptr) Store<kLensTerms>(jacobians[4], -across_ * *per_lens_);
    return true;
  }

 private:
  const RayAtPoint& point_;
  const RayPerLens* per_lens_;
  Rows across_;
};

}  // namespace

std::unique_ptr<ceres::CostFunction> MakePointCost(const PointResidual& residual) {
  return std::make_unique<PointCost>(residual);
}

}  // namespace boresight
