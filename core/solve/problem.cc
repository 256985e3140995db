#include "core/solve/problem.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/solve/adjustment.h"
#include "core/solve/noise.h"
#include "core/solve/priors.h"

namespace boresight {
namespace {

// No edge is better than this, however straight: cardboard is rounded, lenses are only nearly
// calibrated, and beams are neither points nor exactly where their encoder says.
constexpr double kLeastEdgeNoisePx = 0.08;
constexpr double kLeastEdgeNoiseRad = 0.0004;

// Raises the observation's angle noise until its edges and points fit as well as they should.
void EstimateAngleNoise(const Rig& rig, Parameters model, const Pose& sensor_from_target,
                        Observation& observation) {
  const double least =
      rig.sensors[observation.sensor].is_camera ? kLeastEdgeNoisePx : kLeastEdgeNoiseRad;
  observation.angle_noise = least;
  const Evidence& evidence = observation.evidence;
  if (evidence.edges.empty() && evidence.points.empty()) return;
  const TargetModel& target = rig.targets[model.placements[observation.placement].target];
  // A board's few edges say little of their noise, unless they fit far worse than chance.
  const bool few = target.IsFlat() && evidence.points.size() < 8;

  model.reference_from_sensor[observation.sensor] = Pose::Identity();
  model.placements[observation.placement].reference_from_target = sensor_from_target;
  const AdjustOptions alone{.fixed_sensors = {observation.sensor},
                            .departure_sigmas = WideSigmas(rig, model),
                            .rough = true};
  for (int iteration = 0; iteration < 10; ++iteration) {
    const Adjustment fit = Adjust(model, {&observation}, alone);
    const ChiSquared& misfit = fit.angle_chi_squared.front();
    // With few degrees of freedom, the variance to expect is the sum over two fewer.
    const double excess = misfit.chi_squared / std::max(misfit.degrees_of_freedom - 2, 1.0);
    if (!(excess > 1.05)) break;
    if (few && misfit.chi_squared < ChiSquaredLimit(std::max(misfit.degrees_of_freedom, 1.0), 2))
      break;
    WidenAngleNoise(observation, few ? std::min(excess, 2.0) : excess);
    model = fit.model;
  }
  // What raises it is systematic, such as print taken for an edge, and the pose soaks up more of
  // that than it would of noise.
  constexpr double kHiddenShare = 0.5;
  if (!evidence.edges.empty() || target.IsSolid())
    observation.angle_noise += kHiddenShare * (observation.angle_noise - least);
}

std::vector<double> RmsAngleNoises(const Problem& problem) {
  std::vector<double> noises(problem.model.reference_from_sensor.size());
  std::vector<int> counts(noises.size());
  for (const Observation& observation : problem.observations) {
    noises[observation.sensor] += Square(observation.angle_noise);
    ++counts[observation.sensor];
  }
  for (size_t i = 0; i < noises.size(); ++i)
    noises[i] = std::sqrt(noises[i] / std::max(counts[i], 1));
  return noises;
}

bool SamePlace(const Rig& rig, const Placement& a, const Placement& b) {
  const Pose a_from_b = a.reference_from_target.inverse() * b.reference_from_target;
  return a_from_b.translation().norm() < 0.05 &&
         std::ranges::any_of(
             rig.targets[a.target].symmetries,
             [&](const Matrix3& turn) {
               return VectorFromRotation(turn * a_from_b.linear()).norm() < Radians(3);
             });
}

// Shots of a target that has not moved repeat each other's errors, so together they count once.
void ShareWeightAmongRepeats(const Rig& rig, Problem& problem) {
  const std::vector<Placement>& placements = problem.model.placements;
  for (Observation& observation : problem.observations) {
    if (placements[observation.placement].parent_sensor) continue;
    observation.weight =
        1.0 / std::ranges::count_if(problem.observations, [&](const Observation& other) {
          return other.sensor == observation.sensor && !placements[other.placement].parent_sensor &&
                 SamePlace(rig, placements[observation.placement], placements[other.placement]);
        });
  }
}

}  // namespace

Problem BuildProblem(const Rig& rig, const std::vector<Hypothesis>& hypotheses,
                     const Association& association) {
  Problem problem;
  Parameters& model = problem.model;
  const Pose reference_from_root =
      association.root_from_sensor[rig.reference].value_or(Pose::Identity()).inverse();
  for (const std::optional<Pose>& pose : association.root_from_sensor) {
    model.reference_from_sensor.push_back(reference_from_root * pose.value_or(Pose::Identity()));
  }
  model.reference_from_sensor[rig.reference] = Pose::Identity();
  model.angle_noises.resize(rig.sensors.size());
  int departures = model.Stretch(static_cast<int>(rig.targets.size()));
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    if (rig.sensors[i].free_lens)
      model.lenses[i] = std::exchange(departures, departures + kLensTerms);
  }
  for (const Hypothesis& s : hypotheses) {
    if (rig.targets[s.target].IsFlat() && !rig.sensors[s.sensor].is_camera &&
        !model.apertures.contains(s.sensor)) {
      model.apertures[s.sensor] = departures++;
    }
  }
  model.departures = Eigen::VectorXd::Zero(departures);

  if (!association.root_from_sensor[rig.reference]) return problem;
  std::vector<Pose> sensor_from_targets;
  for (const Track& placement : association.tracks) {
    model.placements.push_back(
        {placement.target, placement.shot, reference_from_root * placement.root_from_target});
    for (const auto& [index, track_from_hypothesis] : placement.elements) {
      const Hypothesis& hypothesis = hypotheses[index];
      if (hypothesis.parent_sensor) {
        model.placements.back().parent_sensor = hypothesis.parent_sensor;
        model.placements.back().reference_from_target =
            model.reference_from_sensor[*hypothesis.parent_sensor];
      }
      sensor_from_targets.push_back(hypothesis.sensor_from_target *
                                    MakePose(track_from_hypothesis.transpose(), Vector3::Zero()));
      Observation& observation = problem.observations.emplace_back();
      observation.sensor = hypothesis.sensor;
      observation.placement = static_cast<int>(model.placements.size()) - 1;
      observation.evidence = Turned(hypothesis.evidence, track_from_hypothesis);
    }
  }
  InParallel(static_cast<int>(problem.observations.size()), [&](int i) {
    Observation& observation = problem.observations[i];
    observation.ranges = SummariseRanges(observation.evidence, sensor_from_targets[i]);
    EstimateAngleNoise(rig, model, sensor_from_targets[i], observation);
  });
  model.angle_noises = RmsAngleNoises(problem);
  ShareWeightAmongRepeats(rig, problem);
  return problem;
}

}  // namespace boresight
