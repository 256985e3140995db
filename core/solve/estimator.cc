#include "core/solve/estimator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/solve/noise.h"
#include "core/solve/outliers.h"
#include "core/solve/stated_value_tests.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using Observations = std::vector<const Observation*>;

// Pusztai et al. 2018, section 5: range sensors and targets first, then the cameras against fixed
// targets. That brings everything near enough for one joint adjustment.
Parameters TwoPasses(const Rig& rig, Parameters parameters, const Observations& observations) {
  // In a station, association has already adjusted the poses.
  if (!parameters.station_from_reference.empty()) return parameters;
  for (const bool cameras : {false, true}) {
    Observations pass;
    std::ranges::copy_if(observations, std::back_inserter(pass), [&](const Observation* o) {
      // One scan line or one plane does not fix all six degrees of freedom of a target's pose.
      const bool partial = o->evidence.planes.size() == 1 &&
                           (o->evidence.edges.size() < 3 || rig.sensors[o->sensor].is_scanner);
      return rig.sensors[o->sensor].is_camera == cameras && !partial &&
             !parameters.placements[o->placement].parent_sensor;
    });
    if (pass.empty()) continue;
    const bool has_reference = rig.sensors[rig.reference].is_camera == cameras;
    const int anchor = has_reference || cameras ? rig.reference : pass.front()->sensor;
    const AdjustOptions options{.fixed_sensors = {anchor},
                                .fix_placements = cameras,
                                .prior_sigmas = parameters.nuisance.PriorSigmas({}),
                                .rough = true};
    parameters = Adjust(parameters, pass, options).parameters;
  }
  return parameters;
}

Observations All(const std::vector<Observation>& observations) {
  Observations all;
  for (const Observation& observation : observations) all.push_back(&observation);
  return all;
}

// Adjusts the observations that are kept, inflating their noise until it fits. They point into
// `all`.
Adjustment AdjustAndPool(const AdjustOptions& options, const Parameters& start,
                         std::vector<Observation>& all, const Observations& kept) {
  std::vector<Observation*> changeable;
  for (const Observation* observation : kept) changeable.push_back(&all[observation - all.data()]);
  Adjustment adjustment = Adjust(start, kept, options);
  for (int round = 0; round < 5 && PoolNoise(adjustment, changeable); ++round)
    adjustment = Adjust(adjustment.parameters, kept, options);
  return adjustment;
}

bool DifferEnoughToMatter(const Rig& rig, const Parameters& a, const Parameters& b) {
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    const Vector6 apart = Difference(a.reference_from_sensor[i], b.reference_from_sensor[i]);
    if (!(apart.head<3>().norm() < thresholds::kSuspicionShareOfTolerance * rig.ToleranceM(i) &&
          apart.tail<3>().norm() < thresholds::kSuspicionShareOfTolerance * rig.ToleranceRad(i)))
      return true;
  }
  return false;
}

double PooledRangeNoise(const Parameters& parameters, const Observations& observations,
                        int sensor) {
  double sum = 0;
  double count = 0;
  for (const Observation* observation : observations) {
    if (observation->sensor != sensor) continue;
    const auto ranges = static_cast<double>(observation->evidence.ranges.size());
    sum += ranges * Square(observation->ranges.noise_m);
    count += ranges;
  }
  for (const Observation* observation : observations) {
    if (parameters.placements[observation->placement].parent_sensor != sensor) continue;
    for (const SpotOnBeam& spot : observation->evidence.spots) sum += Square(spot.range_sigma_m);
    count += static_cast<double>(observation->evidence.spots.size());
  }
  return std::sqrt(sum / std::max(count, 1.0));
}

double RmsResidual(const Rig& rig, const Parameters& parameters, const Observations& observations,
                   int sensor) {
  double sum = 0;
  size_t count = 0;
  for (const Observation* observation : observations) {
    if (observation->sensor != sensor) continue;
    const Residuals all = Evaluate(parameters, *observation);
    const std::vector<double>& own = rig.sensors[sensor].is_camera ? all.angles : all.distances_m;
    sum += std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
    count += own.size();
  }
  return count == 0 ? 0 : std::sqrt(sum / static_cast<double>(count));
}

}  // namespace

Posterior PosteriorOf(const Adjustment& adjustment, const Eigen::VectorXd& prior_sigmas) {
  Eigen::MatrixXd information = adjustment.information;
  if (information.size() == 0) {
    const auto size = 6 * std::ssize(adjustment.sensor_covariances) + prior_sigmas.size();
    return {adjustment.parameters, Eigen::MatrixXd::Identity(size, size)};
  }
  information.diagonal().tail(prior_sigmas.size()) +=
      prior_sigmas.cwiseMax(1e-7).cwiseAbs2().cwiseInverse();
  std::vector<int> varying;
  for (int i = 0; i < information.rows(); ++i) {
    if (information(i, i) > 0) varying.push_back(i);
  }
  SetSubmatrix(information, varying, InverseSymmetric(Submatrix(information, varying)));
  return {adjustment.parameters, information};
}

Estimate EstimatePoses(const Rig& rig, const Problem& problem) {
  const NuisanceParameters& nuisance = problem.initial.nuisance;
  Estimate estimate;
  estimate.sensors.resize(rig.sensors.size());
  if (problem.observations.empty() && problem.links.empty()) {
    estimate.parameters = problem.initial;
    estimate.converged = true;
    estimate.sensors[rig.reference].emplace();
    estimate.unheld = nuisance;
    estimate.nuisance_sigmas = nuisance.PriorSigmas({});
    return estimate;
  }
  std::vector<Observation> weighted = problem.observations;
  Observations observations = All(weighted);
  AdjustOptions options{{rig.reference}, false, nuisance.FreeSigmas()};
  options.links = problem.links;
  options.link_weight = problem.least_inflation;
  Adjustment free =
      AdjustAndPool(options, TwoPasses(rig, problem.initial, observations), weighted, observations);
  Outliers outliers;
  if (!observations.empty()) free = RejectOutliers(options, free, observations, outliers);
  for (const Observation* o : outliers.left_out)
    estimate.outliers.push_back(ViewOf(free.parameters, *o));
  for (const Observation* o : outliers.disputed)
    estimate.disputed.push_back(ViewOf(free.parameters, *o));
  if (!estimate.outliers.empty()) {
    // The outliers inflated the noise of the rest, so that is estimated again without them.
    std::ranges::copy(problem.observations, weighted.begin());
    free = AdjustAndPool(options, free.parameters, weighted, observations);
  }
  AdjustOptions jackknife = options;
  jackknife.leave_shots_out = jackknife.only_analyse = true;
  const bool free_converged = free.converged;
  free = Adjust(free.parameters, observations, jackknife);
  const TestedValues tested =
      TestStatedValues(free, [&](const Rejections& from, const Rejections& to) {
        const auto solve = [&](const Eigen::VectorXd& sigmas) {
          AdjustOptions own = options;
          own.prior_sigmas = sigmas;
          return Adjust(free.parameters, observations, own).parameters;
        };
        return DifferEnoughToMatter(rig, solve(nuisance.HeldSigmas(from)),
                                    solve(nuisance.HeldSigmas(to)));
      });

  estimate.rejections = tested.rejected;
  estimate.suspicions = tested.suspected;

  // Two adjustments follow. The covariance comes from one in which every nuisance parameter varies
  // under its prior. The poses come from one that holds some at zero, and the difference between
  // the two is the mean of their error.
  estimate.prior_sigmas = nuisance.PriorSigmas(estimate.suspicions);
  std::array<Adjustment, 2> both;
  InParallel(2, [&](int i) {
    AdjustOptions own = options;
    own.prior_sigmas = i == 0 ? estimate.prior_sigmas : nuisance.HeldSigmas(estimate.rejections);
    own.leave_shots_out = i == 1;
    both[i] = Adjust(free.parameters, observations, own);
  });
  Adjustment& unheld = both[0];
  Adjustment& held = both[1];
  estimate.information = unheld.information;
  const double inflation = std::max(ReducedChiSquared(unheld), problem.least_inflation);
  estimate.free = PosteriorOf(free, options.prior_sigmas);
  estimate.stated = PosteriorOf(unheld, estimate.prior_sigmas);

  estimate.parameters = held.parameters;
  estimate.unheld = unheld.parameters.nuisance;
  estimate.converged = free_converged && unheld.converged && held.converged;
  estimate.nuisance_sigmas = (inflation * unheld.nuisance_covariance.diagonal()).cwiseSqrt();
  estimate.fixed_targets = unheld.fixed_targets;
  estimate.station_covariance = inflation * unheld.station_covariance;
  for (const auto& [shot, covariance] : unheld.stop_covariances)
    estimate.stop_covariances[shot] = inflation * covariance;
  std::set<int> sensors;
  for (const Observation* observation : observations) sensors.insert(observation->sensor);
  for (const SceneLink& link : problem.links) sensors.insert({link.a, link.b});
  for (const int i : sensors) {
    const double own_inflation =
        std::max(inflation, JackknifeRatio(held.sensor_covariances[i], held.without_groups[i]));
    estimate.sensors[i] = {{Difference(unheld.parameters.reference_from_sensor[i],
                                       held.parameters.reference_from_sensor[i]),
                            own_inflation * unheld.sensor_covariances[i]},
                           RmsResidual(rig, problem.initial, observations, i),
                           RmsResidual(rig, held.parameters, observations, i),
                           0,
                           PooledRangeNoise(held.parameters, observations, i),
                           0,
                           held.without_shots[i],
                           own_inflation};
    if (const BlockId lens{Quantity::kLens, i}; nuisance.Has(lens))
      estimate.sensors[i]->lens_inflation = std::max(inflation, JackknifeRatio(held, lens));
  }
  std::set<int> targets;
  for (const Observation* observation : observations) {
    const int i = observation->sensor;
    estimate.sensors[i]->angle_noise =
        std::max(estimate.sensors[i]->angle_noise, observation->angle_noise);
    ++estimate.sensors[i]->observations;
    estimate.observations.push_back(*observation);
    targets.insert(estimate.views.emplace_back(ViewOf(held.parameters, *observation)).target);
  }
  // Cameras alone cannot measure a size, so there the stated one has to be believed.
  const bool ranged = std::ranges::any_of(
      observations, [&](const Observation* o) { return !rig.sensors[o->sensor].is_camera; });
  for (const int target : targets) {
    const TargetModel& model = rig.targets[target];
    // A station's prints are for its cameras, and a survey has measured its other targets.
    const StationPrior::Entry* surveyed = rig.station.Find(target);
    if (!ranged || !model.HasStatedSize() || (model.is_fixed && model.is_coded) ||
        (surveyed != nullptr && surveyed->has_size))
      continue;
    const double sigma = ScaleSigma(rig, free, estimate.rejections, target);
    if (sigma > thresholds::kCheckedScaleSigma) estimate.unchecked_targets.push_back(target);
    if (sigma > thresholds::kMeasuredScaleSigma) estimate.unmeasured_targets.push_back(target);
  }
  return estimate;
}

Adjustment AdjustProblem(const Rig& rig, const Problem& problem,
                         const Eigen::VectorXd& prior_sigmas) {
  std::vector<Observation> weighted = problem.observations;
  const Observations all = All(weighted);
  return AdjustAndPool({{rig.reference}, false, prior_sigmas}, TwoPasses(rig, problem.initial, all),
                       weighted, all);
}

}  // namespace boresight
