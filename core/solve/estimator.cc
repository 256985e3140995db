#include "core/solve/estimator.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "core/geometry/statistics.h"
#include "core/solve/noise.h"

namespace boresight {
namespace {

using Observations = std::vector<const Observation*>;

// Satterthwaite: the squared length of a Gaussian vector is close to a scaled chi-squared.
double Radius95(const Vector3& mean, const Matrix3& covariance) {
  const double expected = covariance.trace() + mean.squaredNorm();
  const double variance = 2 * covariance.squaredNorm() + 4 * mean.dot(covariance * mean);
  if (variance <= 0) return std::sqrt(expected);
  const double degrees_of_freedom = 2 * Square(expected) / variance;
  return std::sqrt(expected * ChiSquaredLimit(degrees_of_freedom, 1.645) / degrees_of_freedom);
}

// Pusztai et al. 2018, section 5: range sensors and targets first, then the cameras against fixed
// targets. That brings everything near enough for one joint adjustment.
Model TwoPasses(const Rig& rig, Model model, const Observations& observations) {
  for (const bool cameras : {false, true}) {
    Observations pass;
    std::ranges::copy_if(observations, std::back_inserter(pass), [&](const Observation* o) {
      // A line or a plane cannot place a target by itself.
      const bool partial = o->evidence.planes.size() == 1 &&
                           (o->evidence.edges.size() < 3 || rig.sensors[o->sensor].is_scanner);
      return rig.sensors[o->sensor].is_camera == cameras && !partial &&
             model.placements[o->placement].carrier < 0;
    });
    if (pass.empty()) continue;
    const bool has_reference = rig.sensors[rig.reference].is_camera == cameras;
    const int anchor = has_reference || cameras ? rig.reference : pass.front()->sensor;
    model = Adjust(model, pass, {{anchor}, cameras, HonestSigmas(rig, model, {})}).model;
  }
  return model;
}

// For each observation: above one, its misfit is beyond chance. A noise that comes from the one
// view may be half as large again as was estimated; one that is pooled over many is sure.
std::vector<double> Surprises(const Adjustment& adjustment, const Observations& observations) {
  constexpr int kManyViews = 8;
  const auto group = [&](const Observation* o) {
    return std::pair(o->sensor, adjustment.model.placements[o->placement].target);
  };
  std::map<std::pair<int, int>, int> views;
  for (const Observation* observation : observations) ++views[group(observation)];
  std::vector<double> surprises;
  for (size_t i = 0; i < observations.size(); ++i) {
    const Misfit misfit = adjustment.range_misfits[i] + adjustment.angle_misfits[i];
    const double limit = ChiSquaredLimit(std::max(misfit.degrees_of_freedom, 1.0), 3.5);
    const bool sure = views[group(observations[i])] >= kManyViews && misfit.degrees_of_freedom < 20;
    surprises.push_back(sure ? misfit.plain_chi_squared / (1.3 * limit)
                             : misfit.chi_squared / (2 * limit));
  }
  return surprises;
}

Misfit Total(const Adjustment& adjustment) {
  const auto sum = [](const std::vector<Misfit>& m) {
    return std::accumulate(m.begin(), m.end(), Misfit{});
  };
  return sum(adjustment.range_misfits) + sum(adjustment.angle_misfits);
}

View ViewOf(const Model& model, const Observation& observation) {
  const Model::Target& placement = model.placements[observation.placement];
  return {observation.sensor, placement.target, placement.shot};
}

// Leaves out, one at a time, the observation without which the rest agree best. If leaving out a
// different placement would do as well, the data cannot say which is wrong, and both stay.
Adjustment RejectOutliers(const AdjustOptions& options, Adjustment adjustment,
                          Observations& observations, Estimate& estimate) {
  constexpr size_t kTrials = 4;
  constexpr double kClearMargin = 15;  // Of chi-squared.
  while (true) {
    const std::vector<double> surprises = Surprises(adjustment, observations);
    if (!(std::ranges::max(surprises) > 1)) break;
    // An innocent observation may share the blame without being beyond chance itself.
    std::vector<size_t> order(observations.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(), [&](size_t i) { return surprises[i]; });
    order.resize(std::min(order.size(), kTrials));

    struct Trial {
      const Observation* left_out;
      Adjustment adjustment;
      double excess;
      std::set<int> still_surprising;  // Placements.
    };
    std::vector<Trial> trials;
    for (const size_t i : order) {
      Observations rest = observations;
      rest.erase(rest.begin() + i);
      Adjustment without = Adjust(adjustment.model, rest, options);
      const Misfit misfit = Total(without);
      std::set<int> surprising;
      const std::vector<double> after = Surprises(without, rest);
      for (size_t k = 0; k < rest.size(); ++k) {
        const double before = surprises[k < i ? k : k + 1];
        if (after[k] > std::clamp(0.7 * before, 0.5, 1.0)) surprising.insert(rest[k]->placement);
      }
      trials.push_back({observations[i], std::move(without),
                        misfit.chi_squared - misfit.degrees_of_freedom, surprising});
    }
    const Trial& best = *std::ranges::min_element(trials, {}, &Trial::excess);
    const auto rival = std::ranges::find_if(trials, [&](const Trial& trial) {
      // One that fits no better without the best is an outlier of its own, and no rival.
      return trial.left_out->placement != best.left_out->placement &&
             trial.excess < best.excess + kClearMargin &&
             !best.still_surprising.contains(trial.left_out->placement);
    });
    // An observation that is a sensor's only link cannot disagree with anything but itself.
    const auto& covariances = best.adjustment.sensor_covariances;
    const bool cuts_off =
        std::ranges::any_of(covariances, [](const Matrix6& c) { return c.trace() > 1; }) ||
        std::ranges::count(observations, best.left_out->sensor, &Observation::sensor) == 1;
    // If so many disagree, those that are left may only be the luckiest.
    const bool too_many =
        estimate.outliers.size() >= std::max<size_t>(adjustment.model.placements.size() / 3, 1);
    if (rival != trials.end() || cuts_off || too_many) {
      estimate.disputed.push_back(ViewOf(adjustment.model, *best.left_out));
      if (rival != trials.end())
        estimate.disputed.push_back(ViewOf(adjustment.model, *rival->left_out));
      break;
    }
    estimate.outliers.push_back(ViewOf(adjustment.model, *best.left_out));
    std::erase(observations, best.left_out);
    adjustment = best.adjustment;
    // A view that is left alone links nothing, and may be the wrong one.
    const auto beside = [&](const Observation* o) {
      return o->placement == best.left_out->placement;
    };
    if (std::ranges::count_if(observations, beside) == 1) {
      std::erase_if(observations, beside);
      adjustment = Adjust(adjustment.model, observations, options);
    }
  }
  return adjustment;
}

Observations All(const std::vector<Observation>& observations) {
  Observations all;
  for (const Observation& observation : observations) all.push_back(&observation);
  return all;
}

// Adjusts the observations that are kept, widening their noise until it fits. They point into
// `all`.
Adjustment AdjustAndPool(const AdjustOptions& options, const Model& start,
                         std::vector<Observation>& all, const Observations& kept) {
  std::vector<Observation*> changeable;
  for (const Observation* observation : kept) changeable.push_back(&all[observation - all.data()]);
  Adjustment adjustment = Adjust(start, kept, options);
  for (int round = 0; round < 5 && PoolNoise(adjustment, changeable); ++round)
    adjustment = Adjust(adjustment.model, kept, options);
  return adjustment;
}

bool BeyondTolerance(const Rig& rig, const Model& a, const Model& b) {
  return !std::ranges::equal(a.reference_from_sensor, b.reference_from_sensor,
                             [&](const Pose& x, const Pose& y) {
                               const Vector6 apart = Difference(x, y);
                               return apart.head<3>().norm() < rig.tolerance_m &&
                                      apart.tail<3>().norm() < rig.tolerance_rad;
                             });
}

double PooledRangeNoise(const Model& model, const Observations& observations, int sensor) {
  double sum = 0;
  double count = 0;
  for (const Observation* observation : observations) {
    if (observation->sensor != sensor) continue;
    const auto ranges = static_cast<double>(observation->evidence.ranges.size());
    sum += ranges * Square(observation->ranges.noise_m);
    count += ranges;
  }
  for (const Observation* observation : observations) {
    if (model.placements[observation->placement].carrier != sensor) continue;
    for (const SpotOnBeam& spot : observation->evidence.spots) sum += Square(spot.range_sigma_m);
    count += static_cast<double>(observation->evidence.spots.size());
  }
  return std::sqrt(sum / std::max(count, 1.0));
}

double RmsResidual(const Rig& rig, const Model& model, const Observations& observations,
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

double PoseError::Translation95() const {
  return Radius95(mean.head<3>(), covariance.topLeftCorner<3, 3>());
}
double PoseError::Rotation95() const {
  return Radius95(mean.tail<3>(), covariance.bottomRightCorner<3, 3>());
}

Estimate EstimatePoses(const Rig& rig, const Survey& survey) {
  Estimate estimate;
  estimate.sensors.resize(rig.sensors.size());
  if (survey.observations.empty()) {
    estimate.model = survey.model;
    estimate.converged = true;
    estimate.sensors[rig.reference].emplace();
    estimate.departure_sigmas = HonestSigmas(rig, survey.model, {});
    return estimate;
  }
  std::vector<Observation> weighted = survey.observations;
  Observations observations = All(weighted);
  AdjustOptions options{{rig.reference}, false, WideSigmas(rig, survey.model), true};
  Adjustment wide =
      AdjustAndPool(options, TwoPasses(rig, survey.model, observations), weighted, observations);
  wide = RejectOutliers(options, wide, observations, estimate);
  if (!estimate.outliers.empty()) {
    // They strained the rest, whose noise was widened for it.
    std::ranges::copy(survey.observations, weighted.begin());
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
  options.departure_sigmas = HonestSigmas(rig, wide.model, estimate.suspicions);
  const Adjustment honest = Adjust(wide.model, observations, options);
  estimate.information = honest.information;
  estimate.prior_sigmas = options.departure_sigmas;
  options.departure_sigmas = HeldSigmas(rig, wide.model, estimate.rejections);

  Adjustment held = Adjust(honest.model, observations, options);
  const Misfit misfit = Total(honest);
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
          RmsResidual(rig, survey.model, observations, i),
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
  constexpr double kCheckedScaleSigma = 0.03;
  const bool ranged = std::ranges::any_of(
      observations, [&](const Observation* o) { return !rig.sensors[o->sensor].is_camera; });
  for (const int target : targets) {
    if (ranged && rig.targets[target].Measured() &&
        ScaleSigma(rig, wide, estimate.rejections, target) > kCheckedScaleSigma) {
      estimate.unchecked_targets.push_back(target);
    }
  }
  return estimate;
}

Adjustment AdjustSurvey(const Rig& rig, const Survey& survey, const Eigen::VectorXd& sigmas) {
  std::vector<Observation> weighted = survey.observations;
  const Observations all = All(weighted);
  return AdjustAndPool({{rig.reference}, false, sigmas}, TwoPasses(rig, survey.model, all),
                       weighted, all);
}

}  // namespace boresight
