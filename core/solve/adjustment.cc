#include "core/solve/adjustment.h"

#include <ceres/cost_function.h>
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
#include <memory>
#include <set>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/costs.h"
#include "core/solve/covariance.h"

namespace boresight {
namespace {

// The loss is quadratic up to the chi-squared that the block's residuals exceed at two sigmas.
ceres::LossFunction* Huber(int residuals, double weight) {
  return new ceres::ScaledLoss(new ceres::HuberLoss(std::sqrt(ChiSquaredLimit(residuals, 2))),
                               weight, ceres::TAKE_OWNERSHIP);
}

// Ceres perturbs a quaternion in the parent frame too, but by half the rotation vector.
Vector6 PoseScale() { return (Vector6() << 1, 1, 1, 2, 2, 2).finished(); }

Matrix6 PoseCovariance(const Eigen::MatrixXd& all, int column) {
  return all.block<6, 6>(column, column).cwiseProduct(PoseScale() * PoseScale().transpose());
}

// The inverse of the covariance's Cholesky factor.
Matrix2 Whitening(const Matrix2& covariance) {
  const double first = std::sqrt(covariance(0, 0));
  const double coupling = covariance(1, 0) / first;
  const double second = std::sqrt(covariance(1, 1) - Square(coupling));
  return Matrix2{{1 / first, 0}, {-coupling / (first * second), 1 / second}};
}

// With the placements fixed, only the parameters that a single view can show are left free.
bool IsFixedWithPlacements(Quantity quantity) {
  return quantity == Quantity::kTargetScale || quantity == Quantity::kLens ||
         quantity == Quantity::kPrintShape || quantity == Quantity::kBeamApertureM;
}

using RowGroups = std::map<int, std::vector<int>>;

class CeresProblem {
 public:
  CeresProblem(const Parameters& parameters, const std::vector<const Observation*>& observations,
               const AdjustOptions& options)
      : sigmas_(options.prior_sigmas), leave_shots_out_(options.leave_shots_out) {
    result_.parameters = parameters;
    result_.range_chi_squared.resize(observations.size());
    result_.angle_chi_squared.resize(observations.size());
    for (size_t i = 0; i < observations.size(); ++i) {
      const int first_row = static_cast<int>(row_sums_.size());
      AddObservation(*observations[i], result_.range_chi_squared[i], result_.angle_chi_squared[i]);
      const int placement = observations[i]->placement;
      for (int row = first_row; row < std::ssize(row_sums_); ++row) {
        shot_rows_[parameters.placements[placement].shot].push_back(row);
        placement_rows_[placement].push_back(row);
      }
    }
    for (const SceneLink& link : options.links) {
      AddBlock(nullptr, 1, MakeLinkCost(link, options.link_weight).release(),
               {SensorBlock(link.a), SensorBlock(link.b), NuisanceBlock(link.blocks[0]),
                NuisanceBlock(link.blocks[1])});
    }
    for (auto& [sensor, block] : sensors_) {
      AddPose(block, std::ranges::count(options.fixed_sensors, sensor) > 0);
    }

    for (const NuisanceParameters::Block& block : parameters.nuisance.blocks()) {
      if (used_.contains(block.id))
        AddPrior(block.id, options.fix_placements && IsFixedWithPlacements(block.id.quantity));
    }
    shared_columns_ = columns_;
    for (auto& [placement, block] : placements_) AddPose(block, options.fix_placements);
  }

  Adjustment Solve(bool rough) {
    ceres::Solver::Options options;
    options.linear_solver_type =
        columns_ < 60 ? ceres::DENSE_NORMAL_CHOLESKY : ceres::SPARSE_NORMAL_CHOLESKY;
    // Not SuiteSparse: the numbers would depend on which BLAS the machine has.
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.initial_trust_region_radius = 1e8;  // Start near Gauss-Newton: the valleys are narrow.
    options.max_num_iterations = 200;
    options.function_tolerance = rough ? 1e-3 : 1e-7;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    for (const auto& [i, block] : sensors_)
      result_.parameters.reference_from_sensor[i] = FromBlock(block);
    for (const auto& [i, block] : placements_) {
      result_.parameters.placements[i].reference_from_target = FromBlock(block);
    }
    for (Placement& placement : result_.parameters.placements) {
      if (placement.parent_sensor)
        placement.reference_from_target =
            result_.parameters.reference_from_sensor[*placement.parent_sensor];
    }
    result_.converged = Analyse() && summary.termination_type == ceres::CONVERGENCE;
    return result_;
  }

  Adjustment AnalyseOnly() {
    result_.converged = Analyse();
    return result_;
  }

 private:
  double* NuisanceBlock(const BlockId& id) {
    used_.insert(id);
    return result_.parameters.nuisance.Data(id);
  }

  void AddBlock(ChiSquared* chi_squared, double weight, ceres::CostFunction* cost,
                const std::vector<double*>& blocks) {
    row_sums_.insert(row_sums_.end(), cost->num_residuals(), chi_squared);
    evaluate_.residual_blocks.push_back(problem_.AddResidualBlock(
        cost, chi_squared != nullptr ? Huber(cost->num_residuals(), weight) : nullptr, blocks));
  }

  // The cost has a last block for the lens, unless that is null.
  template <typename... Blocks>
  void AddRays(ChiSquared& chi_squared, double weight, Cost cost, double* lens, Blocks*... blocks) {
    if (lens != nullptr) {
      AddBlock(&chi_squared, weight, cost.release(), {blocks..., lens});
    } else {
      AddBlock(&chi_squared, weight, cost.release(), {blocks...});
    }
  }

  double* SensorBlock(int sensor) {
    return sensors_.try_emplace(sensor, ToBlock(result_.parameters.reference_from_sensor[sensor]))
        .first->second.data();
  }

  void AddObservation(const Observation& observation, ChiSquared& ranges, ChiSquared& angles) {
    const Parameters& parameters = result_.parameters;
    const Placement& placement = parameters.placements[observation.placement];
    const Evidence& evidence = observation.evidence;
    double* sensor = SensorBlock(observation.sensor);
    double* target =
        placement.parent_sensor
            ? SensorBlock(*placement.parent_sensor)
            : placements_
                  .try_emplace(observation.placement, ToBlock(placement.reference_from_target))
                  .first->second.data();
    double* scale = NuisanceBlock({Quantity::kTargetScale, placement.target});
    const auto own = [&](Quantity quantity) {
      return NuisanceBlock({quantity, observation.sensor});
    };
    double* lens = evidence.rays_per_lens.empty() ? nullptr : own(Quantity::kLens);
    LensCursor per_lens(evidence);

    if (const RangeSummary& summary = observation.ranges; summary.whitened.rows() > 0) {
      std::vector<double*> blocks = {sensor, target, scale, own(Quantity::kRangeOffsetM)};
      if (summary.per_walk.size() > 0) blocks.push_back(own(Quantity::kDarkRangeWalkM));
      int rings = 0;
      if (!summary.rings.empty()) {
        blocks.push_back(own(Quantity::kRingOffsetsM));
        rings = static_cast<int>(
            parameters.nuisance.Span({Quantity::kRingOffsetsM, observation.sensor}).size());
      }
      AddBlock(&ranges, observation.weight,
               MakeRangeCost(evidence.planes, summary, rings).release(), blocks);
      std::fill_n(row_sums_.end() - summary.whitened.rows(), summary.sensor_rows, nullptr);
    }
    const EdgeBlocks blocks(parameters.nuisance, observation.sensor);
    for (const RaysOnEdge& edge : evidence.edges) {
      // An edge is more often shifted than turned.
      const Matrix2 correlation = (Matrix2() << 1, 0.5, 0.5, 1).finished();
      const Matrix2 covariance = edge.covariance + Square(observation.angle_noise) * correlation;
      Matrix2 whiten = Whitening(covariance);
      if (edge.one_ray) whiten.row(1).setZero();
      AddRays(angles, observation.weight,
              MakeEdgeCost(edge, whiten, blocks.rays_per_shift, per_lens.Take(2)), lens, sensor,
              target, scale, NuisanceBlock(blocks.ray_shift),
              NuisanceBlock(blocks.silhouette_shift));
      if (edge.one_ray) row_sums_.back() = nullptr;
    }
    const BlockId shape{Quantity::kPrintShape, placement.target};
    for (const RayAtPoint& point : evidence.points) {
      const double weight = 1 / std::hypot(point.sigma, observation.angle_noise);
      std::vector<double*> of_point = {sensor, target, scale, own(Quantity::kFocalScale)};
      if (lens != nullptr) of_point.push_back(lens);
      std::optional<PointPerShape> per_shape;
      if (point.printed && parameters.nuisance.Has(shape)) {
        per_shape = PerPrintShape(point.point_m, observation.half_size_m);
        of_point.push_back(NuisanceBlock(shape));
      }
      AddBlock(&angles, observation.weight,
               MakePointCost(point, weight, per_lens.Take(1), per_shape).release(), of_point);
    }
    for (const SpotOnBeam& spot : evidence.spots) {
      const double weight = 1 / std::hypot(spot.seen.sigma, observation.angle_noise);
      AddRays(angles, observation.weight, MakeSpotCost(spot, weight, per_lens.Take(1)), lens,
              sensor, target, NuisanceBlock({Quantity::kRangeOffsetM, *placement.parent_sensor}),
              own(Quantity::kFocalScale));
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
      AddTether(block);
    }
  }

  // Along an axis that the data leave open, noise alone would carry a pose far away. This keeps
  // it within a metre or so of its start. It has no part in the covariance.
  void AddTether(PoseBlock& block) {
    const ceres::Vector weights = (ceres::Vector(7) << 2, 2, 2, 8, 8, 8, 8).finished();
    problem_.AddResidualBlock(
        new ceres::NormalPrior(weights.asDiagonal(), Eigen::Map<ceres::Vector>(block.data(), 7)),
        nullptr, block.data());
  }

  void AddPrior(const BlockId& id, bool fixed) {
    NuisanceParameters& nuisance = result_.parameters.nuisance;
    double* block = nuisance.Data(id);
    const int index = static_cast<int>(nuisance.First(id));
    const int size = static_cast<int>(nuisance.Span(id).size());
    problem_.AddParameterBlock(block, size);
    std::vector<int> held;
    ceres::Matrix weights = ceres::Matrix::Zero(size, size);
    for (int i = 0; i < size; ++i) {
      if (sigmas_[index + i] == 0) {
        block[i] = 0;
        held.push_back(i);
      } else {
        weights(i, i) = 1 / sigmas_[index + i];
      }
    }
    if (std::ssize(held) == size || fixed) {
      problem_.SetParameterBlockConstant(block);
      return;
    }
    if (!held.empty()) problem_.SetManifold(block, new ceres::SubsetManifold(size, held));
    AddBlock(nullptr, 1, new ceres::NormalPrior(weights, ceres::Vector::Zero(size)), {block});
    for (int i = index; i < index + size; ++i) {
      if (sigmas_[i] != 0) free_values_.push_back(i);
    }
    AddColumns(block, size - static_cast<int>(held.size()));
  }

  // Calls visit(sensor, first column) for each sensor that is free.
  template <typename Visit>
  void ForEachFreeSensor(const Visit& visit) const {
    for (const auto& [sensor, block] : sensors_) {
      const auto first = first_columns_.find(block.data());
      if (first != first_columns_.end()) visit(sensor, first->second);
    }
  }

  std::map<int, std::vector<WithoutShot>> LeaveEachOut(const RowGroups& groups,
                                                       const Covariance& covariance,
                                                       const std::vector<double>& residuals) {
    std::map<int, std::vector<WithoutShot>> by_sensor;
    result_.nuisance_shifts = result_.nuisance_variances =
        Eigen::MatrixXd::Zero(sigmas_.size(), std::ssize(groups));
    int count = 0;
    for (const auto& [shot, rows] : groups) {
      const WithoutRows without = LeaveOut(covariance, residuals, rows);
      Eigen::Index row = without.step.size() - std::ssize(free_values_);
      for (const int value : free_values_) {
        result_.nuisance_shifts(value, count) = without.step[row];
        result_.nuisance_variances(value, count) = without.covariance(row, row);
        ++row;
      }
      ++count;
      ForEachFreeSensor([&, shot = shot](int sensor, int column) {
        const Matrix6 wider = PoseCovariance(without.covariance, column);
        if (!(wider.trace() > 0 && wider.trace() < 1)) return;
        by_sensor[sensor].push_back(
            {shot, without.step.segment<6>(column).cwiseProduct(PoseScale()), wider});
      });
    }
    return by_sensor;
  }

  void Jackknife(const Covariance& covariance, const std::vector<double>& residuals) {
    constexpr size_t kLeastGroups = 4;
    if (shot_rows_.size() > 1) {
      shot_rows_.erase(kNoShot);
      result_.without_groups = result_.without_shots =
          LeaveEachOut(shot_rows_, covariance, residuals);
    }
    // A few shots of many targets are as many separate measurements.
    if (shot_rows_.size() < kLeastGroups && placement_rows_.size() > kLeastGroups)
      result_.without_groups = LeaveEachOut(placement_rows_, covariance, residuals);
  }

  void KeepInformation(const Eigen::MatrixXd& with_priors) {
    const int first_value = 6 * static_cast<int>(result_.sensor_covariances.size());
    std::vector<int> places;
    Eigen::VectorXd scales = Eigen::VectorXd::Ones(with_priors.rows());
    ForEachFreeSensor([&](int sensor, int column) {
      for (int axis = 0; axis < 6; ++axis) places.push_back(6 * sensor + axis);
      scales.segment<6>(column) = PoseScale().cwiseInverse();
    });
    for (const int value : free_values_) places.push_back(first_value + value);
    Eigen::MatrixXd& all = result_.information;
    all.setZero(first_value + sigmas_.size(), first_value + sigmas_.size());
    SetSubmatrix(all, places, with_priors.cwiseProduct(scales * scales.transpose()));
    for (const int i : free_values_) all.diagonal()[first_value + i] -= 1 / Square(sigmas_[i]);
  }

  // Fills in the covariances and sums.
  bool Analyse() {
    result_.sensor_covariances.assign(result_.parameters.reference_from_sensor.size(),
                                      Matrix6::Zero());
    result_.nuisance_covariance = DiagonalCovariance(sigmas_);
    std::vector<double> residuals;
    ceres::CRSMatrix jacobian;
    if (columns_ == 0 || !problem_.Evaluate(evaluate_, nullptr, &residuals, nullptr, &jacobian)) {
      return columns_ == 0;
    }
    const auto found = ComputeCovariance(jacobian, shared_columns_);
    if (!found) return false;
    const Eigen::MatrixXd& covariance = found->shared;
    std::vector<double> plain;
    evaluate_.apply_loss_function = false;
    problem_.Evaluate(evaluate_, nullptr, &plain, nullptr, nullptr);
    for (size_t row = 0; row < residuals.size(); ++row) {
      ChiSquared* chi_squared = row_sums_[row];
      if (chi_squared != nullptr)
        *chi_squared = *chi_squared + ChiSquared{Square(residuals[row]), 1 - found->leverages[row],
                                                 Square(plain[row])};
    }
    ForEachFreeSensor([&](int sensor, int column) {
      result_.sensor_covariances[sensor] = PoseCovariance(covariance, column);
    });
    if (leave_shots_out_) Jackknife(*found, residuals);
    KeepInformation(found->information);
    const auto count = std::ssize(free_values_);
    SetSubmatrix(result_.nuisance_covariance, free_values_,
                 covariance.bottomRightCorner(count, count));
    return true;
  }

  Eigen::VectorXd sigmas_;
  bool leave_shots_out_;
  Adjustment result_;
  std::map<int, PoseBlock> sensors_;
  std::map<int, PoseBlock> placements_;
  std::set<BlockId> used_;
  ceres::Problem problem_;

  // The Jacobian's layout: the free sensors, nuisance values and placements, in that order.
  ceres::Problem::EvaluateOptions evaluate_;
  std::map<const double*, int> first_columns_;
  std::vector<int> free_values_;
  std::vector<ChiSquared*> row_sums_;  // Null for a prior.
  RowGroups shot_rows_;
  RowGroups placement_rows_;
  int shared_columns_ = 0;
  int columns_ = 0;
};

}  // namespace

PoseBlock ToBlock(const Pose& pose) {
  const Vector3 t = pose.translation();
  const Eigen::Quaterniond q(pose.linear());
  return {t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w()};
}

Pose FromBlock(const PoseBlock& block) {
  return MakePose(Eigen::Quaterniond(&block[3]).normalized().toRotationMatrix(),
                  Vector3(block.data()));
}

Adjustment Adjust(const Parameters& initial, const std::vector<const Observation*>& observations,
                  const AdjustOptions& options) {
  CeresProblem problem(initial, observations, options);
  return options.only_analyse ? problem.AnalyseOnly() : problem.Solve(options.rough);
}

}  // namespace boresight
