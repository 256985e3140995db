#include <ceres/cost_function.h>

#include <algorithm>

#include "core/solve/costs.h"
#include "core/solve/placed_point.h"

namespace boresight {
namespace {

// A face of the target as the m for which it is m·p = 1 in the sensor's frame. With its normal w
// and the target's origin t both taken from the sensor in the reference's axes, m = R' w / (d +
// w·t).
class PlacedPlane {
 public:
  PlacedPlane(const double* const* blocks, const Plane& plane)
      : sensor_(blocks[0] + 3),
        target_(blocks[1] + 3),
        scale_(Vector3::Ones() + Vector3(blocks[2])),
        scaled_normal_(plane.normal.cwiseQuotient(scale_)),
        normal_(target_ * scaled_normal_),
        origin_m_(Vector3(blocks[1]) - Vector3(blocks[0])),
        distance_m_(plane.offset_m + normal_.dot(origin_m_)),
        vector_(sensor_.conjugate() * normal_ / distance_m_) {}

  const Vector3& vector() const { return vector_; }

  // The chain rule: adds to one row of each Jacobian, given that residual's derivative by m.
  void AddRow(const Vector3& per_vector, ptrdiff_t row, double** jacobians) const {
    const Vector3 per_rotated = sensor_ * per_vector / distance_m_;
    const double per_distance = -per_vector.dot(vector_) / distance_m_;
    const Vector3 per_normal = per_rotated + per_distance * origin_m_;
    const Vector3 per_origin = per_distance * normal_;
    if (jacobians[0] != nullptr) {
      PoseRow::Map(jacobians[0] + 7 * row) +=
          RowByPose(-per_origin, per_rotated.cross(normal_), sensor_);
    }
    if (jacobians[1] != nullptr) {
      PoseRow::Map(jacobians[1] + 7 * row) +=
          RowByPose(per_origin, normal_.cross(per_normal), target_);
    }
    const Vector3 per_scaled_normal = target_.conjugate() * per_normal;
    for (int k = 0; k < 3 && jacobians[2] != nullptr; ++k)
      jacobians[2][3 * row + k] -= per_scaled_normal[k] * scaled_normal_[k] / scale_[k];
  }

 private:
  Eigen::Quaterniond sensor_;
  Eigen::Quaterniond target_;
  Vector3 scale_;
  Vector3 scaled_normal_;
  Vector3 normal_;
  Vector3 origin_m_;
  double distance_m_;
  Vector3 vector_;
};

class RangeCost : public ceres::CostFunction {
 public:
  RangeCost(const std::vector<Plane>& planes, const RangeSummary& summary, int ring_count)
      : planes_(planes), summary_(summary) {
    set_num_residuals(static_cast<int>(summary.whitened.rows()));
    *mutable_parameter_block_sizes() = {7, 7, 3, 1};
    if (summary.per_walk.size() > 0) mutable_parameter_block_sizes()->push_back(1);
    if (!summary.rings.empty()) mutable_parameter_block_sizes()->push_back(ring_count);
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const Eigen::MatrixXd& whitened = summary_.whitened;
    const ptrdiff_t rows = num_residuals();
    std::copy_n(summary_.constant.data(), rows, residuals);
    for (int block = 0; block < 3 && jacobians != nullptr; ++block) {
      if (jacobians[block] != nullptr)
        std::fill_n(jacobians[block], rows * parameter_block_sizes()[block], 0.0);
    }
    for (ptrdiff_t i = 0; i < std::ssize(planes_); ++i) {
      const PlacedPlane plane(blocks, planes_[i]);
      const Vector3 change = plane.vector() - summary_.fitted_planes[i];
      for (ptrdiff_t row = 0; row < rows; ++row) {
        const Vector3 per_vector(whitened(row, 3 * i), whitened(row, 3 * i + 1),
                                 whitened(row, 3 * i + 2));
        residuals[row] += per_vector.dot(change);
        if (jacobians != nullptr) plane.AddRow(per_vector, row, jacobians);
      }
    }
    // The last two columns are for the offset and its square.
    const double offset_m = *blocks[3];
    for (ptrdiff_t row = 0; row < rows; ++row) {
      const double linear = whitened(row, whitened.cols() - 2);
      const double quadratic = whitened(row, whitened.cols() - 1);
      residuals[row] += (linear + quadratic * offset_m) * offset_m;
      if (jacobians != nullptr && jacobians[3] != nullptr)
        jacobians[3][row] = linear + 2 * quadratic * offset_m;
    }
    if (summary_.per_walk.size() > 0)
      AddLinear(summary_.per_walk, {0}, 4, blocks, residuals, jacobians);
    if (!summary_.rings.empty())
      AddLinear(summary_.per_ring, summary_.rings, parameter_block_sizes().size() - 1, blocks,
                residuals, jacobians);
    return true;
  }

 private:
  // Adds a term that is linear in some values of a block, with a column for each of them.
  void AddLinear(const Eigen::Ref<const Eigen::MatrixXd>& columns, const std::vector<int>& values,
                 size_t block, const double* const* blocks, double* residuals,
                 double** jacobians) const {
    const ptrdiff_t width = parameter_block_sizes()[block];
    double* jacobian = jacobians == nullptr ? nullptr : jacobians[block];
    if (jacobian != nullptr) std::fill_n(jacobian, columns.rows() * width, 0.0);
    for (ptrdiff_t k = 0; k < columns.cols(); ++k) {
      for (ptrdiff_t row = 0; row < columns.rows(); ++row) {
        residuals[row] += columns(row, k) * blocks[block][values[k]];
        if (jacobian != nullptr) jacobian[row * width + values[k]] += columns(row, k);
      }
    }
  }

  const std::vector<Plane>& planes_;
  const RangeSummary& summary_;
};

}  // namespace

Cost MakeRangeCost(const std::vector<Plane>& planes, const RangeSummary& summary, int ring_count) {
  return std::make_unique<RangeCost>(planes, summary, ring_count);
}

}  // namespace boresight
