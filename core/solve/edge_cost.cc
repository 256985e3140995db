#include "core/solve/edge_cost.h"

#include <ceres/cost_function.h>

#include "core/solve/placed_point.h"

namespace boresight {
namespace {

class EdgeCost : public ceres::CostFunction {
 public:
  explicit EdgeCost(const EdgeResidual& residual)
      : edge_(*residual.edge), whiten_(residual.whiten), per_lens_(residual.per_lens) {
    set_num_residuals(2);
    *mutable_parameter_block_sizes() = {7, 7, 3, 1, 1};
    if (per_lens_ != nullptr) mutable_parameter_block_sizes()->push_back(kLensTerms);
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const PlacedPoint start(blocks, edge_.start_m, false);
    const PlacedPoint end(blocks, edge_.end_m, false);
    const Vector3 start_m = start.Place();
    const Vector3 end_m = end.Place();
    const Vector3 area = start_m.cross(end_m);
    const Vector3 normal = area.normalized();
    Slopes<3> rays;
    for (int i = 0; i < 2; ++i) {
      rays.row(i) = per_lens_ != nullptr ? Refocused(edge_.rays[i], edge_.rays_per_focal[i],
                                                     *blocks[3], per_lens_ + i, blocks[5])
                                         : edge_.rays[i] + *blocks[3] * edge_.rays_per_focal[i];
    }
    const Matrix2 weights = edge_.units_per_rad * whiten_;
    const Vector2 per_growth = -edge_.outward * whiten_.rowwise().sum();
    Vector2::Map(residuals) = weights * rays * normal + *blocks[4] * per_growth;
    if (jacobians == nullptr) return true;

    const Slopes<3> per_area = weights * (rays - rays * normal * normal.transpose()) / area.norm();
    Slopes<3> per_start;
    Slopes<3> per_end;
    Vector2 per_focal;
    Slopes<kLensTerms> per_lens = Slopes<kLensTerms>::Zero();
    for (int i = 0; i < 2; ++i) {
      const Vector3 row = per_area.row(i);
      per_start.row(i) = end_m.cross(row);
      per_end.row(i) = row.cross(start_m);
      per_focal[i] = normal.dot(edge_.rays_per_focal[i]);
      if (per_lens_ != nullptr) per_lens.row(i) = normal.transpose() * per_lens_[i];
    }
    (start.Chain(per_start) + end.Chain(per_end)).Store(jacobians);
    StoreSlopes<1>(jacobians[3], weights * per_focal);
    StoreSlopes<1>(jacobians[4], per_growth);
    if (per_lens_ != nullptr) StoreSlopes<kLensTerms>(jacobians[5], weights * per_lens);
    return true;
  }

 private:
  const RaysOnEdge& edge_;
  Matrix2 whiten_;
  const RayPerLens* per_lens_;
};

}  // namespace

std::unique_ptr<ceres::CostFunction> MakeEdgeCost(const EdgeResidual& residual) {
  return std::make_unique<EdgeCost>(residual);
}

}  // namespace boresight
