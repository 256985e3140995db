#include <ceres/cost_function.h>

#include "core/solve/costs.h"
#include "core/solve/placed_point.h"

namespace boresight {
namespace {

class EdgeCost : public ceres::CostFunction {
 public:
  EdgeCost(const RaysOnEdge& edge, const Matrix2& whiten,
           std::array<Vector3, 2> RaysOnEdge::* rays_per_shift, const RayPerLens* per_lens)
      : edge_(edge), rays_per_shift_(edge.*rays_per_shift), whiten_(whiten), per_lens_(per_lens) {
    set_num_residuals(2);
    *mutable_parameter_block_sizes() = {7, 7, 3, 1, 1};
    if (per_lens_ != nullptr) mutable_parameter_block_sizes()->push_back(kLensTerms);
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const PlacedPoint start(blocks, edge_.start_m, edge_.printed);
    const PlacedPoint end(blocks, edge_.end_m, edge_.printed);
    const Vector3 start_m = start.Place();
    const Vector3 end_m = end.Place();
    const Vector3 area = start_m.cross(end_m);
    const Vector3 normal = area.normalized();
    Jacobian<3> rays;
    for (int i = 0; i < 2; ++i) {
      rays.row(i) =
          per_lens_ != nullptr
              ? ShiftedRay(edge_.rays[i], rays_per_shift_[i], *blocks[3], per_lens_ + i, blocks[5])
              : ShiftedRay(edge_.rays[i], rays_per_shift_[i], *blocks[3], nullptr, nullptr);
    }
    const Matrix2 weights = edge_.units_per_rad * whiten_;
    const Vector2 per_silhouette_shift = -edge_.outward * whiten_.rowwise().sum();
    Vector2::Map(residuals) = weights * rays * normal + *blocks[4] * per_silhouette_shift;
    if (jacobians == nullptr) return true;

    const Jacobian<3> per_area =
        weights * (rays - rays * normal * normal.transpose()) / area.norm();
    Jacobian<3> per_start;
    Jacobian<3> per_end;
    Vector2 per_ray_shift;
    Jacobian<kLensTerms> per_lens = Jacobian<kLensTerms>::Zero();
    for (int i = 0; i < 2; ++i) {
      const Vector3 row = per_area.row(i);
      per_start.row(i) = end_m.cross(row);
      per_end.row(i) = row.cross(start_m);
      per_ray_shift[i] = normal.dot(rays_per_shift_[i]);
      if (per_lens_ != nullptr) per_lens.row(i) = normal.transpose() * per_lens_[i];
    }
    (start.Chain(per_start) + end.Chain(per_end)).Store(jacobians);
    StoreJacobian<1>(jacobians[3], weights * per_ray_shift);
    StoreJacobian<1>(jacobians[4], per_silhouette_shift);
    if (per_lens_ != nullptr) StoreJacobian<kLensTerms>(jacobians[5], weights * per_lens);
    return true;
  }

 private:
  const RaysOnEdge& edge_;
  const std::array<Vector3, 2>& rays_per_shift_;
  Matrix2 whiten_;
  const RayPerLens* per_lens_;
};

}  // namespace

Cost MakeEdgeCost(const RaysOnEdge& edge, const Matrix2& whiten,
                  std::array<Vector3, 2> RaysOnEdge::* rays_per_shift, const RayPerLens* per_lens) {
  return std::make_unique<EdgeCost>(edge, whiten, rays_per_shift, per_lens);
}

}  // namespace boresight
