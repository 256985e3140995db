#include "core/solve/estimator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/solve/noise.h"
#include "core/solve/outliers.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using Observations = std::vector<const Observation*>;

// Pusztai et al. 2018, section 5: range sensors and targets first, then the cameras against fixed
// targets. That brings everything near enough for one joint adjustment.
Parameters TwoPasses(const Rig& rig, Parameters model, const Observations& observations) {
  for (const bool cameras : {false, true}) {
    Observations pass;
    std::ranges::copy_if(observations, std::back_inserter(pass), [&](const Observation* o) {
      // A line or a plane cannot place a target by itself.
      const bool partial = o->evidence.planes.size() == 1 &&
                           (o->evidence.edges.size() < 3 || rig.sensors[o->sensor].is_scanner);
      return rig.sensors[o->sensor].is_camera == cameras && !partial &&
             !model.placements[o->placement].parent_sensor;
    });
    if (pass.empty()) continue;
    const bool has_reference = rig.sensors[rig.reference].is_camera == cameras;
    const int anchor = has_reference || cameras ? rig.reference : pass.front()->sensor;
    const AdjustOptions options{.fixed_sensors = {anchor},
                                .fix_placements = cameras,
                                .departure_sigmas = HonestSigmas(rig, model, {}),
                                .rough = true};
    model = Adjust(model, pass, options).model;
  }
  return model;
}

Observations All(const std::vector<Observation>& observations) {
  Observations all;
  for (const Observation& observation : observations) all.push_back(&observation);
  return all;
}

// Adjusts the observations that are kept, widening their noise until it fits. They point into
// `all`.
Adjustment AdjustAndPool(const AdjustOptions& options, const Parameters& start,
                         std::vector<Observation>& all, const Observations& kept) {
  std::vector<Observation*> changeable;
  for (const Observation* observation : kept) changeable.push_back(&all[observation - all.data()]);
  Adjustment adjustment = Adjust(start, kept, options);
  for (int round = 0; round < 5 && PoolNoise(adjustment, changeable); ++round)
    adjustment = Adjust(adjustment.model, kept, options);
  return adjustment;
}

bool BeyondTolerance(const Rig& rig, const Parameters& a, const Parameters& b) {
  return !std::ranges::equal(a.reference_from_sensor, b.reference_from_sensor,
                             [&](const Pose& x, const Pose& y) {
                               const Vector6 apart = Difference(x, y);
                               return apart.head<3>().norm() < rig.tolerance_m &&
                                      apart.tail<3>().norm() < rig.tolerance_rad;
                             });
}

double PooledRangeNoise(const Parameters& model, const Observations& observations, int sensor) {
  double sum = 0;
  double count = 0;
  for (const Observation* observation : observations) {
    if (observation->sensor != sensor) continue;
    const auto ranges = static_cast<double>(observation->evidence.ranges.size());
    sum += ranges * Square(observation->ranges.noise_m);
    count += ranges;
  }
  for (const Observation* observation : observations) {
    if (model.placements[observation->placement].parent_sensor != sensor) continue;
    for (const SpotOnBeam& spot : observation->evidence.spots) sum += Square(spot.range_sigma_m);
    count += static_cast<double>(observation->evidence.spots.size());
  }
  return std::sqrt(sum / std::max(count, 1.0));
}

double RmsResidual(const Rig& rig, const Parameters& model, const Observations& observations,
                   int sensor) {
  double sum = 0;
  size_t count = 0;
  for (const Observation* observation : observations) {
    if (observation->sensor != sensor) continue;
    const Residuals all = Evaluate(model, *observation);
    const std::vector<double>& own = rig.sensors[sensor].is_camera ? all.angles : all.distances_m;
    sum += std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
    count += own.size();
  }
  return count == 0 ? 0 : std::sqrt(sum / static_cast<double>(count));
}

}  // namespace

Estimate EstimatePoses(const Rig& rig, const Problem& problem) {
  Estimate estimate;
  estimate.sensors.resize(rig.sensors.size());
  if (problem.observations.empty()) {
    estimate.model = problem.model;
    estimate.converged = true;
    estimate.sensors[rig.reference].emplace();
    estimate.departure_sigmas = HonestSigmas(rig, problem.model, {});
    return estimate;
  }
  std::vector<Observation> weighted = problem.observations;
  Observations observations = All(weighted);
  AdjustOptions options{{rig.reference}, false, WideSigmas(rig, problem.model), true};
  Adjustment wide =
      AdjustAndPool(options, TwoPasses(rig, problem.model, observations), weighted, observations);
  Outliers outliers;
  wide = RejectOutliers(options, wide, observations, outliers);
  for (const Observation* o : outliers.left_out)
    estimate.outliers.push_back(ViewOf(wide.model, *o));
  for (const Observation* o : outliers.disputed)
    estimate.disputed.push_back(ViewOf(wide.model, *o));
  if (!estimate.outliers.empty()) {
    // They strained the rest, whose noise was widened for it.
    std::ranges::copy(problem.observations, weighted.begin());
    wide = AdjustAndPool(options, wide.model, weighted, observations);
  }
  const TestedValues tested =
      TestStatedValues(rig, wide, [&](const Rejections& from, const Rejections& to) {
        const auto solve = [&](const Eigen::VectorXd& sigmas) {
          return Adjust(wide.model, observations, {{rig.reference}, false, sigmas}).model;
        };
        return BeyondTolerance(rig, solve(HeldSigmas(rig, wide.model, from)),
                               solve(HeldSigmas(rig, wide.model, to)));
      });

  estimate.rejections = tested.rejected;
  estimate.suspicions = tested.suspected;

  // The uncertainty has every departure in it. The poses hold a bias at zero unless it is rejected.
  estimate.prior_sigmas = HonestSigmas(rig, wide.model, estimate.suspicions);
  std::array<Adjustment, 2> both;
  InParallel(2, [&](int i) {
    AdjustOptions own = options;
    own.departure_sigmas =
        i == 0 ? estimate.prior_sigmas : HeldSigmas(rig, wide.model, estimate.rejections);
    both[i] = Adjust(wide.model, observations, own);
  });
  Adjustment& honest = both[0];
  Adjustment& held = both[1];
  estimate.information = honest.information;
  const ChiSquared misfit = TotalChiSquared(honest);
  const double widening =
      std::max(misfit.chi_squared / std::max(misfit.degrees_of_freedom, 1.0), 1.0);

  estimate.model = held.model;
  estimate.departures = honest.model.departures;
  estimate.converged = wide.converged && honest.converged && held.converged;
  estimate.departure_sigmas = (widening * honest.departure_covariance.diagonal()).cwiseSqrt();
  std::set<int> targets;
  for (const Observation* observation : observations) {
    const int i = observation->sensor;
    if (!estimate.sensors[i]) {
      const double jackknife = JackknifeRatio(held.sensor_covariances[i], held.without_shots[i]);
      estimate.sensors[i] = {
          {Difference(honest.model.reference_from_sensor[i], held.model.reference_from_sensor[i]),
           std::max(widening, jackknife) * honest.sensor_covariances[i]},
          RmsResidual(rig, problem.model, observations, i),
          RmsResidual(rig, held.model, observations, i),
          0,
          PooledRangeNoise(held.model, observations, i),
          0,
          held.without_shots[i]};
    }
    estimate.sensors[i]->angle_noise =
        std::max(estimate.sensors[i]->angle_noise, observation->angle_noise);
    ++estimate.sensors[i]->observations;
    estimate.observations.push_back(*observation);
    targets.insert(estimate.views.emplace_back(ViewOf(held.model, *observation)).target);
  }
  // Cameras alone cannot measure a size, so there the stated one has to be believed.

  const bool ranged = std::ranges::any_of(
      observations, [&](const Observation* o) { return !rig.sensors[o->sensor].is_camera; });
  for (const int target : targets) {
    if (ranged && rig.targets[target].HasStatedSize() &&
        ScaleSigma(rig, wide, estimate.rejections, target) > thresholds::kCheckedScaleSigma) {
      estimate.unchecked_targets.push_back(target);
    }
  }
  return estimate;
}

Adjustment AdjustProblem(const Rig& rig, const Problem& problem, const Eigen::VectorXd& sigmas) {
  std::vector<Observation> weighted = problem.observations;
  const Observations all = All(weighted);
  return AdjustAndPool({{rig.reference}, false, sigmas}, TwoPasses(rig, problem.model, all),
                       weighted, all);
}

}  // namespace boresight
