#include "core/solve/adjustment.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/crs_matrix.h>
#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/normal_prior.h>
#include <ceres/problem.h>
#include <ceres/product_manifold.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry/statistics.h"
#include "core/solve/covariance.h"
#include "core/solve/residuals.h"

namespace boresight {
namespace {

// Quadratic as far as a block's residuals go by chance.
ceres::LossFunction* Huber(int residuals, double weight) {
  return new ceres::ScaledLoss(new ceres::HuberLoss(std::sqrt(ChiSquaredLimit(residuals, 2))),
                               weight, ceres::TAKE_OWNERSHIP);
}

class Problem {
 public:
  Problem(const Model& model, const std::vector<const Observation*>& observations,
          const AdjustOptions& options)
      : sigmas_(options.departure_sigmas) {
    result_.model = model;
    result_.range_misfits.resize(observations.size());
    result_.angle_misfits.resize(observations.size());
    for (size_t i = 0; i < observations.size(); ++i) {
      AddObservation(*observations[i], result_.range_misfits[i], result_.angle_misfits[i]);
    }
    for (auto& [sensor, block] : sensors_) {
      AddPose(block, std::ranges::count(options.fixed_sensors, sensor) > 0);
    }

    for (const auto& [index, size] : departures_) {
      AddPrior(index, size, options.fix_placements && index >= model.Stretch(0));
    }
    shared_columns_ = columns_;
    for (auto& [placement, block] : placements_) AddPose(block, options.fix_placements);
  }

  Adjustment Solve() {
    ceres::Solver::Options options;
    options.linear_solver_type =
        columns_ < 60 ? ceres::DENSE_NORMAL_CHOLESKY : ceres::SPARSE_NORMAL_CHOLESKY;
    // Not SuiteSparse: the numbers would depend on which BLAS the machine has.
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.initial_trust_region_radius = 1e8;  // Start near Gauss-Newton: the valleys are narrow.
    options.max_num_iterations = 200;
    options.function_tolerance = 1e-7;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    for (const auto& [i, block] : sensors_)
      result_.model.reference_from_sensor[i] = FromBlock(block);
    for (const auto& [i, block] : placements_) {
      result_.model.placements[i].reference_from_target = FromBlock(block);
    }
    result_.converged = Analyse() && summary.termination_type == ceres::CONVERGENCE;
    return result_;
  }

 private:
  double* Departure(int index, int size) {
    departures_[index] = size;
    return &result_.model.departures[index];
  }

  template <typename... Blocks>
  void AddBlock(Misfit* misfit, double weight, ceres::CostFunction* cost, Blocks*... blocks) {
    row_misfits_.insert(row_misfits_.end(), cost->num_residuals(), misfit);
    evaluate_.residual_blocks.push_back(problem_.AddResidualBlock(
        cost, misfit != nullptr ? Huber(cost->num_residuals(), weight) : nullptr, blocks...));
  }

  void AddObservation(const Observation& observation, Misfit& ranges, Misfit& angles) {
    const Model& model = result_.model;
    const Model::Target& placement = model.placements[observation.placement];
    double* sensor = sensors_
                         .try_emplace(observation.sensor,
                                      ToBlock(model.reference_from_sensor[observation.sensor]))
                         .first->second.data();
    double* target =
        placements_.try_emplace(observation.placement, ToBlock(placement.reference_from_target))
            .first->second.data();
    double* stretch = Departure(model.Stretch(placement.target), 3);
    double* bias = Departure(Model::Bias(observation.sensor), 1);

    if (const auto rows = observation.ranges.whitened.rows(); rows > 0) {
      using Cost = ceres::AutoDiffCostFunction<RangesResidual, ceres::DYNAMIC, 7, 7, 3, 1>;
      AddBlock(&ranges, observation.weight, new Cost(new RangesResidual{&observation}, rows),
               sensor, target, stretch, bias);
    }
    for (const RaysOnEdge& edge : observation.evidence.edges) {
      using Cost = ceres::AutoDiffCostFunction<EdgeResidual, 2, 7, 7, 3, 1, 1>;
      // An edge is more often shifted than turned.
      const Matrix2 correlation = (Matrix2() << 1, 0.5, 0.5, 1).finished();
      const Matrix2 covariance = edge.covariance + Square(observation.angle_noise) * correlation;
      const Matrix2 whiten = Matrix2(covariance.llt().matrixL()).inverse();
      AddBlock(&angles, observation.weight, new Cost(new EdgeResidual{&edge, whiten}), sensor,
               target, stretch, bias, Departure(Model::Growth(observation.sensor), 1));
    }
    for (const RayAtPoint& point : observation.evidence.points) {
      using Cost = ceres::AutoDiffCostFunction<PointResidual, 2, 7, 7, 3, 1>;
      const double weight = 1 / std::hypot(point.sigma, observation.angle_noise);
      AddBlock(&angles, observation.weight, new Cost(new PointResidual{&point, weight}), sensor,
               target, stretch, bias);
    }
  }

  void AddColumns(double* block, int count) {
    evaluate_.parameter_blocks.push_back(block);
    first_columns_[block] = columns_;
    columns_ += count;
  }

  void AddPose(PoseBlock& block, bool fixed) {
    using Manifold =
        ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>;
    problem_.AddParameterBlock(block.data(), 7, new Manifold());
    if (fixed) {
      problem_.SetParameterBlockConstant(block.data());
    } else {
      AddColumns(block.data(), 6);
    }
  }

  void AddPrior(int index, int size, bool fixed) {
    double* block = &result_.model.departures[index];
    problem_.AddParameterBlock(block, size);
    if (sigmas_[index] == 0) std::fill_n(block, size, 0);
    if (sigmas_[index] == 0 || fixed) {
      problem_.SetParameterBlockConstant(block);
      return;
    }
    const ceres::Matrix weights = sigmas_.segment(index, size).cwiseInverse().asDiagonal();
    AddBlock(nullptr, 1, new ceres::NormalPrior(weights, ceres::Vector::Zero(size)), block);
    for (int i = 0; i < size; ++i) free_departures_.push_back(index + i);
    AddColumns(block, size);
  }

  // Fills in the covariances and misfits.
  bool Analyse() {
    result_.sensor_covariances.assign(result_.model.reference_from_sensor.size(), Matrix6::Zero());
    result_.departure_covariance = sigmas_.cwiseAbs2().asDiagonal();
    std::vector<double> residuals;
    ceres::CRSMatrix jacobian;
    if (columns_ == 0 || !problem_.Evaluate(evaluate_, nullptr, &residuals, nullptr, &jacobian)) {
      return columns_ == 0;
    }
    const auto found = ComputeCovariance(jacobian, shared_columns_);
    if (!found) return false;
    const Eigen::MatrixXd& covariance = found->shared;
    for (size_t row = 0; row < residuals.size(); ++row) {
      Misfit* misfit = row_misfits_[row];
      if (misfit != nullptr)
        *misfit = *misfit + Misfit{Square(residuals[row]), 1 - found->leverages[row]};
    }
    // Ceres perturbs a quaternion in the parent frame too, but by half the rotation vector.
    const Vector6 scale = (Vector6() << 1, 1, 1, 2, 2, 2).finished();
    for (auto& [sensor, block] : sensors_) {
      const auto first = first_columns_.find(block.data());
      if (first == first_columns_.end()) continue;
      result_.sensor_covariances[sensor] = covariance.block<6, 6>(first->second, first->second)
                                               .cwiseProduct(scale * scale.transpose());
    }
    const auto count = std::ssize(free_departures_);
    result_.departure_covariance(free_departures_, free_departures_) =
        covariance.bottomRightCorner(count, count);
    return true;
  }

  Eigen::VectorXd sigmas_;
  Adjustment result_;
  std::map<int, PoseBlock> sensors_;
  std::map<int, PoseBlock> placements_;
  std::map<int, int> departures_;  // From the index of each block in use to its size.
  ceres::Problem problem_;

  // The Jacobian's layout: the free sensors, departures and placements, in that order.
  ceres::Problem::EvaluateOptions evaluate_;
  std::map<const double*, int> first_columns_;
  std::vector<int> free_departures_;
  std::vector<Misfit*> row_misfits_;  // Null for a prior.
  int shared_columns_ = 0;
  int columns_ = 0;
};

}  // namespace

Adjustment Adjust(const Model& model, const std::vector<const Observation*>& observations,
                  const AdjustOptions& options) {
  return Problem(model, observations, options).Solve();
}

Residuals Evaluate(const Model& model, const Observation& observation) {
  const Model::Target& placement = model.placements[observation.placement];
  const PoseBlock sensor = ToBlock(model.reference_from_sensor[observation.sensor]);
  const PoseBlock target = ToBlock(placement.reference_from_target);
  const double* stretch = &model.departures.coeffRef(model.Stretch(placement.target));
  const double bias = model.departures[Model::Bias(observation.sensor)];
  const double growth = model.departures[Model::Growth(observation.sensor)];
  const Evidence& evidence = observation.evidence;

  Residuals residuals;
  std::vector<Vector3> planes;
  const SensorFromTarget<double> view(sensor.data(), target.data(), stretch);
  for (const Plane& plane : evidence.planes) planes.push_back(view.PlaneVector(plane));
  for (const RangeOnPlane& range : evidence.ranges) {
    const Vector3& m = planes[range.plane];
    residuals.distances_m.push_back((m.dot(range.ray) * (range.range_m - bias) - 1) / m.norm());
  }
  std::array<double, 2> pair = {};
  for (const RaysOnEdge& edge : evidence.edges) {
    EdgeResidual{&edge}(sensor.data(), target.data(), stretch, &bias, &growth, pair.data());
    residuals.angles.insert(residuals.angles.end(), pair.begin(), pair.end());
  }
  for (const RayAtPoint& point : evidence.points) {
    PointResidual{&point}(sensor.data(), target.data(), stretch, &bias, pair.data());
    residuals.angles.insert(residuals.angles.end(), pair.begin(), pair.end());
  }
  return residuals;
}

}  // namespace boresight
