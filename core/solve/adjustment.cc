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
#include <optional>
#include <set>
#include <utility>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/analysis.h"
#include "core/solve/costs.h"
#include "core/solve/joint_poses.h"

namespace boresight {
namespace {

// The loss is quadratic up to the chi-squared that the block's residuals exceed at two sigmas.
ceres::LossFunction* Huber(int residuals, double weight) {
  return new ceres::ScaledLoss(new ceres::HuberLoss(std::sqrt(ChiSquaredLimit(residuals, 2))),
                               weight, ceres::TAKE_OWNERSHIP);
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

class CeresProblem {
 public:
  CeresProblem(const Parameters& parameters, const std::vector<const Observation*>& observations,
               const AdjustOptions& options)
      : options_(options) {
    result_.parameters = parameters;
    result_.range_chi_squared.resize(observations.size());
    result_.angle_chi_squared.resize(observations.size());
    for (size_t i = 0; i < observations.size(); ++i) {
      const int first_row = static_cast<int>(layout_.row_sums.size());
      AddObservation(*observations[i], result_.range_chi_squared[i], result_.angle_chi_squared[i]);
      const int placement = observations[i]->placement;
      for (int row = first_row; row < std::ssize(layout_.row_sums); ++row) {
        layout_.shot_rows[parameters.placements[placement].shot].push_back(row);
        layout_.placement_rows[placement].push_back(row);
      }
    }
    for (const SceneLink& link : options.links) {
      AddBlock(nullptr, 1, MakeLinkCost(link, options.link_weight),
               {SensorBlock(link.a), SensorBlock(link.b), NuisanceBlock(link.blocks[0]),
                NuisanceBlock(link.blocks[1])});
    }
    AddFixedTargets();
    // The jackknife then leaves out placements, and those are only a part of a stop's rows.
    const bool stops_are_shared = stops_.size() < kLeastJackknifeGroups;
    if (stops_are_shared) AddStops();
    layout_.first_sensor_column = layout_.columns;
    for (auto& [sensor, block] : sensors_) {
      if (const auto column = AddPose(block, std::ranges::count(options.fixed_sensors, sensor) > 0))
        layout_.sensors[sensor] = *column;
    }
    for (const NuisanceParameters::Block& block : parameters.nuisance.blocks()) {
      if (used_.contains(block.id))
        AddPrior(block.id, options.fix_placements && IsFixedWithPlacements(block.id.quantity));
    }
    layout_.shared_columns = layout_.columns;
    if (!stops_are_shared) AddStops();
    for (auto& [placement, block] : placements_) AddPose(block, options.fix_placements);
  }

  Adjustment Solve(bool rough) {
    ceres::Solver::Options options;
    options.linear_solver_type =
        layout_.columns < 60 ? ceres::DENSE_NORMAL_CHOLESKY : ceres::SPARSE_NORMAL_CHOLESKY;
    // Not SuiteSparse: the numbers would depend on which BLAS the machine has.
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.initial_trust_region_radius = 1e8;  // Start near Gauss-Newton: the valleys are narrow.
    options.max_num_iterations = 200;
    options.function_tolerance = rough ? 1e-3 : 1e-7;
    // It is relative to the coordinates, and a station's may be thousands of metres.
    if (!stops_.empty()) options.parameter_tolerance = 1e-14;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    for (const auto& [i, block] : sensors_)
      result_.parameters.reference_from_sensor[i] = FromBlock(block);
    for (const auto& [i, block] : placements_) {
      result_.parameters.placements[i].reference_from_target = FromBlock(block);
    }
    for (const auto& [shot, block] : stops_)
      result_.parameters.station_from_reference[shot] = FromBlock(block);
    for (const auto& [target, block] : fixed_targets_)
      result_.parameters.station_from_target[target] = FromBlock(block);
    UpdatePlacements(result_.parameters);
    result_.converged = AnalyseResult() && summary.termination_type == ceres::CONVERGENCE;
    return result_;
  }

  Adjustment AnalyseOnly() {
    result_.converged = AnalyseResult();
    return result_;
  }

  std::optional<JointPoses> Joint() {
    ceres::CRSMatrix jacobian;
    if (!problem_.Evaluate(evaluate_, nullptr, nullptr, nullptr, &jacobian)) return std::nullopt;
    return JointPosesOf(layout_, jacobian);
  }

 private:
  double* NuisanceBlock(const BlockId& id) {
    used_.insert(id);
    return result_.parameters.nuisance.Data(id);
  }

  double* NoScaleError() {
    problem_.AddParameterBlock(no_scale_error_.data(), 3);
    problem_.SetParameterBlockConstant(no_scale_error_.data());
    return no_scale_error_.data();
  }

  void AddBlock(ChiSquared* chi_squared, double weight, Cost cost,
                const std::vector<double*>& blocks) {
    const int rows = cost->num_residuals();
    layout_.row_sums.insert(layout_.row_sums.end(), rows, chi_squared);
    evaluate_.residual_blocks.push_back(problem_.AddResidualBlock(
        cost.release(), chi_squared != nullptr ? Huber(rows, weight) : nullptr, blocks));
  }

  static double* BlockOf(std::map<int, PoseBlock>& blocks, int index, const Pose& start) {
    return blocks.try_emplace(index, ToBlock(start)).first->second.data();
  }

  double* SensorBlock(int sensor) {
    return BlockOf(sensors_, sensor, result_.parameters.reference_from_sensor[sensor]);
  }

  double* TargetBlock(int index) {
    const Placement& placement = result_.parameters.placements[index];
    if (placement.parent_sensor) return SensorBlock(*placement.parent_sensor);
    if (!placement.in_station) return BlockOf(placements_, index, placement.reference_from_target);
    ++views_of_fixed_[placement.target];
    return BlockOf(fixed_targets_, placement.target,
                   result_.parameters.station_from_target.at(placement.target));
  }

  void AddObservation(const Observation& observation, ChiSquared& ranges, ChiSquared& angles) {
    const Parameters& parameters = result_.parameters;
    const Placement& placement = parameters.placements[observation.placement];
    const Evidence& evidence = observation.evidence;
    double* sensor = SensorBlock(observation.sensor);
    double* target = TargetBlock(observation.placement);
    double* stop =
        placement.in_station
            ? BlockOf(stops_, placement.shot, parameters.station_from_reference.at(placement.shot))
            : nullptr;
    // A block that is null is one that the cost does not have.
    const auto add = [&](ChiSquared& sum, Cost cost, std::vector<double*> blocks) {
      if (stop != nullptr) blocks.push_back(stop);
      std::erase(blocks, nullptr);
      AddBlock(&sum, observation.weight,
               stop != nullptr ? MakeCostInStation(std::move(cost)) : std::move(cost), blocks);
    };
    double* scale = NuisanceBlock({Quantity::kTargetScale, placement.target});
    const auto own = [&](Quantity quantity) {
      return NuisanceBlock({quantity, observation.sensor});
    };
    double* lens = evidence.rays_per_lens.empty() ? nullptr : own(Quantity::kLens);
    LensCursor per_lens(evidence);

    if (const RangeSummary& summary = observation.ranges; summary.whitened.rows() > 0) {
      std::vector<double*> blocks = {sensor, target,
                                     evidence.planes_are_unscaled ? NoScaleError() : scale,
                                     own(Quantity::kRangeOffsetM)};
      if (summary.per_walk.size() > 0) blocks.push_back(own(Quantity::kDarkRangeWalkM));
      int rings = 0;
      if (!summary.rings.empty()) {
        blocks.push_back(own(Quantity::kRingOffsetsM));
        rings = static_cast<int>(
            parameters.nuisance.Span({Quantity::kRingOffsetsM, observation.sensor}).size());
      }
      add(ranges, MakeRangeCost(evidence.planes, summary, rings), blocks);
      std::fill_n(layout_.row_sums.end() - summary.whitened.rows(), summary.sensor_rows, nullptr);
    }
    const EdgeBlocks blocks(parameters.nuisance, observation.sensor);
    for (const RaysOnEdge& edge : evidence.edges) {
      // An edge is more often shifted than turned.
      const Matrix2 correlation = (Matrix2() << 1, 0.5, 0.5, 1).finished();
      const Matrix2 covariance = edge.covariance + Square(observation.angle_noise) * correlation;
      Matrix2 whiten = Whitening(covariance);
      if (edge.one_ray) whiten.row(1).setZero();
      add(angles, MakeEdgeCost(edge, whiten, blocks.rays_per_shift, per_lens.Take(2)),
          {sensor, target, scale, NuisanceBlock(blocks.ray_shift),
           NuisanceBlock(blocks.silhouette_shift), lens});
      if (edge.one_ray) layout_.row_sums.back() = nullptr;
    }
    const BlockId shape{Quantity::kPrintShape, placement.target};
    for (const RayAtPoint& point : evidence.points) {
      const double weight = 1 / std::hypot(point.sigma, observation.angle_noise);
      std::optional<PointPerShape> per_shape;
      if (point.printed && parameters.nuisance.Has(shape))
        per_shape = PerPrintShape(point.point_m, observation.half_size_m);
      add(angles, MakePointCost(point, weight, per_lens.Take(1), per_shape),
          {sensor, target, scale, own(Quantity::kFocalScale), lens,
           per_shape ? NuisanceBlock(shape) : nullptr});
    }
    for (const SpotOnBeam& spot : evidence.spots) {
      const double weight = 1 / std::hypot(spot.seen.sigma, observation.angle_noise);
      add(angles, MakeSpotCost(spot, weight, per_lens.Take(1)),
          {sensor, target, NuisanceBlock({Quantity::kRangeOffsetM, *placement.parent_sensor}),
           own(Quantity::kFocalScale), lens});
    }
  }

  // The station's frame comes from the prior on its targets, or else from the one most often seen.
  void AddFixedTargets() {
    if (fixed_targets_.empty()) return;
    for (const auto& [target, block] : fixed_targets_) result_.fixed_targets.push_back(target);
    const auto& whole = result_.parameters.station_prior;
    StationPrior prior = whole ? whole->Of(result_.fixed_targets) : StationPrior();
    std::vector<double*> blocks;
    for (const StationPrior::Entry& entry : prior.entries) {
      blocks.push_back(fixed_targets_.at(entry.target).data());
      blocks.push_back(NuisanceBlock({Quantity::kTargetScale, entry.target}));
    }
    if (!blocks.empty()) AddBlock(nullptr, 1, MakeStationPriorCost(std::move(prior)), blocks);
    const int most_seen = std::ranges::max_element(views_of_fixed_, {}, [](const auto& v) {
                            return v.second;
                          })->first;
    for (auto& [target, block] : fixed_targets_) {
      const bool held = options_.fix_placements || (blocks.empty() && target == most_seen);
      if (const auto column = AddPose(block, held)) layout_.targets[target] = *column;
    }
  }

  void AddStops() {
    for (auto& [shot, block] : stops_) {
      if (const auto column = AddPose(block, options_.fix_placements))
        layout_.stops[shot] = *column;
    }
  }

  // Gives the first of them.
  int AddColumns(double* block, int count) {
    evaluate_.parameter_blocks.push_back(block);
    return std::exchange(layout_.columns, layout_.columns + count);
  }

  // Gives its first column, if it is free.
  std::optional<int> AddPose(PoseBlock& block, bool fixed) {
    using Manifold =
        ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>;
    problem_.AddParameterBlock(block.data(), 7, new Manifold());
    if (fixed) {
      problem_.SetParameterBlockConstant(block.data());
      return std::nullopt;
    }
    AddTether(block);
    return AddColumns(block.data(), 6);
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
    const Eigen::VectorXd& sigmas = options_.prior_sigmas;
    double* block = nuisance.Data(id);
    const int index = static_cast<int>(nuisance.First(id));
    const int size = static_cast<int>(nuisance.Span(id).size());
    problem_.AddParameterBlock(block, size);
    std::vector<int> held;
    ceres::Matrix weights = ceres::Matrix::Zero(size, size);
    for (int i = 0; i < size; ++i) {
      if (sigmas[index + i] == 0) {
        block[i] = 0;
        held.push_back(i);
      } else {
        weights(i, i) = 1 / sigmas[index + i];
      }
    }
    if (std::ssize(held) == size || fixed) {
      problem_.SetParameterBlockConstant(block);
      return;
    }
    if (!held.empty()) problem_.SetManifold(block, new ceres::SubsetManifold(size, held));
    AddBlock(nullptr, 1, std::make_unique<ceres::NormalPrior>(weights, ceres::Vector::Zero(size)),
             {block});
    for (int i = index; i < index + size; ++i) {
      if (sigmas[i] != 0) layout_.free_values.push_back(i);
    }
    AddColumns(block, size - static_cast<int>(held.size()));
  }

  bool AnalyseResult() {
    result_.sensor_covariances.assign(result_.parameters.reference_from_sensor.size(),
                                      Matrix6::Zero());
    result_.nuisance_covariance = DiagonalCovariance(options_.prior_sigmas);
    if (layout_.columns == 0) return true;
    std::vector<double> residuals;
    std::vector<double> plain;
    ceres::CRSMatrix jacobian;
    if (!problem_.Evaluate(evaluate_, nullptr, &residuals, nullptr, &jacobian)) return false;
    evaluate_.apply_loss_function = false;
    problem_.Evaluate(evaluate_, nullptr, &plain, nullptr, nullptr);
    return Analyse(layout_, options_, jacobian, residuals, plain, result_);
  }

  const AdjustOptions& options_;
  Adjustment result_;
  std::map<int, PoseBlock> sensors_;
  std::map<int, PoseBlock> placements_;
  std::map<int, PoseBlock> stops_;
  std::map<int, PoseBlock> fixed_targets_;
  std::map<int, int> views_of_fixed_;
  std::set<BlockId> used_;
  Vector3 no_scale_error_ = Vector3::Zero();
  ceres::Problem problem_;
  ceres::Problem::EvaluateOptions evaluate_;
  JacobianLayout layout_;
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

std::optional<JointPoses> CovarianceOfPoses(const Parameters& parameters,
                                            const std::vector<const Observation*>& observations,
                                            const AdjustOptions& options) {
  return CeresProblem(parameters, observations, options).Joint();
}

}  // namespace boresight
