#include "core/assess/assumptions.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/assess/exchanges.h"
#include "core/geometry/linear_algebra.h"
#include "core/search/scene_joining.h"

namespace boresight {
namespace {

// A stated value counts as tested if the data alone would have it within these, at 95% confidence.
// They are about what a careful measurement of it gives.
constexpr double kTestedScale = 0.01;
constexpr double kTestedFocal = 0.005;
constexpr double kTestedOffsetM = 0.02;
constexpr double kTestedCentreShare = 0.7;  // Of the rotation tolerance.
constexpr double kSigmasOf95 = 1.96;
constexpr double kUnmeasuredSigma = HUGE_VAL;

// Of the mean of a block's values that are free, by the data alone.
double SigmaOf(const Posterior& free, const BlockId& id) {
  const NuisanceParameters& nuisance = free.parameters.nuisance;
  const auto first = free.First(id);
  const Eigen::VectorXd sigmas = nuisance.FreeSigmas()(nuisance.Span(id));
  const Eigen::VectorXd mask = (sigmas.array() > 0).cast<double>();
  const auto size = mask.size();
  if (mask.isZero()) return kUnmeasuredSigma;
  const double precision = 1 / mask.dot(free.covariance.block(first, first, size, size) * mask) -
                           1 / sigmas.squaredNorm();
  return precision > 0 ? 1 / (std::sqrt(precision) * mask.sum()) : kUnmeasuredSigma;
}

// `per_unit` turns a sigma into the unit of the figure, which is only worth giving below `most`.
std::string HowFar(double sigma, double most, double per_unit, int decimals, const char* unit) {
  const double doubt = kSigmasOf95 * sigma;
  return doubt < most ? fmt::format("The data confirm it only to {:.{}f}{}.", per_unit * doubt,
                                    decimals, unit)
                      : "The data cannot confirm it.";
}

// Whether the surroundings would have shown a target's pose to be out by the tolerance.
bool SceneWatches(const Solution& solution, int sensor) {
  return std::ranges::any_of(solution.scene.pairs, [&](const SceneOutcome::Pair& pair) {
    const PoseError error = pair.Error();
    return (pair.sensor == sensor || pair.Other() == sensor) &&
           error.Translation95() < solution.rig.ToleranceM(sensor) &&
           error.Rotation95() < solution.rig.ToleranceRad(sensor);
  });
}

void AddOfSensor(const Solution& solution, int sensor, std::vector<Assumption>& all) {
  const Estimate& estimate = solution.estimate;
  const std::string& name = solution.rig.sensors[sensor].name;
  const auto add = [&](const char* what, const std::string& message,
                       std::optional<double> sigma = {}) {
    all.push_back({what, message, name, "", sigma});
  };
  const bool in_shots = std::ranges::any_of(estimate.views, [&](const View& view) {
    return view.sensor == sensor && view.shot != kNoShot;
  });
  if (sensor != solution.rig.reference && in_shots && CountPlacements(estimate, sensor) == 1 &&
      !SceneWatches(solution, sensor)) {
    add("TARGET_STILL",
        fmt::format("The one target that '{}' saw did not move between the captures. "
                    "Neither another place nor the surroundings would show it.",
                    name));
  }
  for (const int other : InterchangeableWith(solution, sensor)) {
    add("OWN_FILES",
        fmt::format("'{}' and '{}' do not have each other's files. They would fit what the job "
                    "says of their poses about as well if they had.",
                    solution.rig.sensors[other].name, name));
  }
  if (!solution.rig.sensors[sensor].is_camera) {
    const double sigma_m = SigmaOf(estimate.free, {Quantity::kRangeOffsetM, sensor});
    if (kSigmasOf95 * sigma_m > kTestedOffsetM) {
      add("RANGE_OFFSET",
          fmt::format("'{}' reads true ranges. {}", name, HowFar(sigma_m, 0.15, 1000, 0, " mm")),
          sigma_m);
    }
  } else if (!solution.cameras.IsEstimated(sensor)) {
    const double sigma = SigmaOf(estimate.free, {Quantity::kFocalScale, sensor});
    if (kSigmasOf95 * sigma > kTestedFocal) {
      add("FOCAL_LENGTH",
          fmt::format("The stated focal length of '{}' is right. {}", name,
                      HowFar(sigma, 0.05, 100, 1, "%")),
          sigma);
    }
    const auto centre = solution.centre_errors.find(sensor);
    const double centre_sigma =
        centre == solution.centre_errors.end()
            ? kUnmeasuredSigma
            : std::sqrt(DecomposeSymmetric(centre->second.covariance).values[1]);
    if (kSigmasOf95 * centre_sigma < kTestedCentreShare * solution.rig.ToleranceRad(sensor)) return;
    add("PRINCIPAL_POINT",
        fmt::format(
            "The stated principal point of '{}' is right. An error in it turns the pose. {}", name,
            HowFar(centre_sigma, 0.1, solution.cameras[sensor].intrinsics().fx, 0, " px")),
        centre_sigma);
  }
}

}  // namespace

std::vector<Assumption> ListAssumptions(const Solution& solution) {
  const Estimate& estimate = solution.estimate;
  std::vector<Assumption> all;
  if (estimate.free.covariance.size() == 0) return all;
  for (int sensor = 0; sensor < solution.inputs->sensors(); ++sensor) {
    if (estimate.sensors[sensor]) AddOfSensor(solution, sensor, all);
  }
  for (int target = 0; target < std::ssize(solution.targets); ++target) {
    const TargetModel& model = solution.rig.targets[target];
    if (std::ranges::count(estimate.views, target, &View::target) == 0) continue;
    if (!model.HasStatedSize() && !model.IsControlField()) continue;
    const double sigma = SigmaOf(estimate.free, {Quantity::kTargetScale, target});
    if (model.IsControlField()) {
      all.push_back(
          {"SURVEY",
           fmt::format("The control points and the walls of '{}' are where its survey says, and to "
                       "scale. Only places far apart can test that, and on level ground nothing "
                       "tests the floor's height. {}",
                       model.name, HowFar(sigma, 0.1, 100, 1, "%")),
           "", model.name, sigma});
      continue;
    }
    if (kSigmasOf95 * sigma <= kTestedScale) continue;
    all.push_back({"TARGET_SIZE",
                   fmt::format("The stated size of '{}' is right. {}", model.name,
                               HowFar(sigma, 0.1, 100, 1, "%")),
                   "", model.name, sigma});
  }
  for (const int target : solution.station.unwatched) {
    const std::string& name = solution.rig.targets[target].name;
    all.push_back({"TARGET_PLACE",
                   fmt::format("'{}' is in its place. No sensor saw enough other targets beside it "
                               "to show otherwise.",
                               name),
                   "", name});
  }
  const Job& job = solution.inputs->job();
  if (job.stopping_place && !job.is_survey) {
    all.push_back({"STOPPING_PLACE",
                   "The vehicle stood at the stopping place in shot 1, within its play. Only a "
                   "gross error would show, and only against a nominal pose."});
  }
  if (job.straight_run && !job.is_survey) {
    all.push_back({"STRAIGHT_RUN",
                   "The vehicle drove forwards and does not run crabwise, and the reference is at "
                   "its stated reference_xy_m. The stops cannot show these."});
  }
  if (solution.targets.empty() && !job.moving) {
    all.push_back(
        {"STANDSTILL",
         "The vehicle stood still, or each shot's captures are of one instant. Otherwise, "
         "the job must say that it is moving."});
  }
  return all;
}

}  // namespace boresight
