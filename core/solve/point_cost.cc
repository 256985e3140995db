#include "core/solve/point_cost.h"

#include <ceres/cost_function.h>

#include "core/solve/placed_point.h"

namespace boresight {
namespace {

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
    const PlacedPoint placed(blocks, point_.point_m, point_.printed);
    const Vector3 place_m = placed.Place() - point_.origin_m;
    const Vector3 unit = place_m.normalized();
    const Vector3 ray = Refocused(point_.ray, point_.ray_per_focal, *blocks[3], per_lens_,
                                  per_lens_ != nullptr ? blocks[4] : nullptr);
    const Slopes<3> across = Magnification(*blocks[3]) * across_;
    Vector2::Map(residuals) = across * (unit - ray);
    if (jacobians == nullptr) return true;

    placed.Chain((across - across * unit * unit.transpose()) / place_m.norm()).Store(jacobians);
    StoreSlopes<1>(jacobians[3], across_ * (unit - ray) - across * point_.ray_per_focal);
    if (per_lens_ != nullptr) StoreSlopes<kLensTerms>(jacobians[4], -across * *per_lens_);
    return true;
  }

 private:
  const RayAtPoint& point_;
  const RayPerLens* per_lens_;
  Slopes<3> across_;
};

}  // namespace

std::unique_ptr<ceres::CostFunction> MakePointCost(const PointResidual& residual) {
  return std::make_unique<PointCost>(residual);
}

}  // namespace boresight
