#include "core/assess/advice/advise.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/assess/advice/view_predictor.h"
#include "core/assess/level_frame.h"
#include "core/geometry/linear_algebra.h"
#include "core/parallel.h"

namespace boresight {
namespace {

using advice::PlannedView;
using advice::ViewPredictor;
using Eigen::MatrixXd;

constexpr int kMostShots = 6;
constexpr size_t kMostSensors = 3;
constexpr double kAimedShare = 0.9;  // Of the tolerance.

// More shots mend some findings, but are wasted while something that the job states is wrong.
bool WantsData(const Diagnoses& diagnoses) {
  const auto blocks_for = [&](std::initializer_list<Reason> reasons) {
    return std::ranges::any_of(diagnoses, [&](const Diagnosis& diagnosis) {
      return diagnosis.Blocks() && std::ranges::count(reasons, diagnosis.reason) > 0;
    });
  };
  return blocks_for({Reason::kAmbiguous, Reason::kInconsistent, Reason::kRangeOffset,
                     Reason::kTargetSizeUnchecked, Reason::kTooUncertain}) &&
         !blocks_for({Reason::kIntrinsicsMismatch, Reason::kMirrored, Reason::kNominalMismatch,
                      Reason::kSensorsSwapped, Reason::kShotsMispaired,
                      Reason::kTargetSizeMismatch});
}

// The sensors' covariances as planned shots add their information.
class PredictedCovariance {
 public:
  PredictedCovariance(const Rig& rig, const Estimate& estimate)
      : rig_(rig), information_(estimate.information) {
    const Eigen::ArrayXd sigmas = estimate.prior_sigmas.array();
    information_.diagonal().tail(sigmas.size()).array() +=
        (sigmas > 0).select(sigmas.square().inverse(), 1);
    information_.diagonal().array() += 1e-2;
    const MatrixXd covariance = Covariance();
    for (int i = 0; i < std::ssize(rig.sensors); ++i) {
      if (!estimate.sensors[i] || i == rig.reference) continue;
      // Whatever has inflated the covariance so far is likely to go on doing so.
      const double inflation = estimate.sensors[i]->error.SecondMoment().trace() /
                               covariance.block<6, 6>(6L * i, 6L * i).trace();
      inflations_[i] = std::clamp(inflation, 1.0, 4.0);
    }
  }

  MatrixXd Covariance() const { return InverseSymmetric(information_); }
  void Add(const MatrixXd& information) { information_ += information; }

  // The sum of log det(I + C) over the sensors, with C in units of half the tolerance. While an
  // axis is far out of tolerance it acts like D-optimality, so that closing one of several open
  // axes counts. Once all are within it, it acts like the trace.
  double CostWith(const MatrixXd& information) const {
    const MatrixXd covariance = InverseSymmetric(information_ + information);
    double cost = 0;
    for (const auto& [i, inflation] : inflations_) {
      Vector6 scale;
      scale << Vector3::Constant(2 / rig_.ToleranceM(i)),
          Vector3::Constant(2 / rig_.ToleranceRad(i));
      const Matrix6 scaled =
          inflation *
          covariance.block<6, 6>(6L * i, 6L * i).cwiseProduct(scale * scale.transpose());
      cost += LogDeterminantSymmetric(Matrix6::Identity() + scaled);
    }
    return cost;
  }

  // States the largest radii among the sensors. Returns the largest share of its own tolerance that
  // any of them takes up.
  double StateRadii(Advice& advice) const {
    double share = 0;
    const MatrixXd covariance = Covariance();
    for (const auto& [i, inflation] : inflations_) {
      const PoseError error{Vector6::Zero(), inflation * covariance.block<6, 6>(6L * i, 6L * i)};
      advice.translation_95_m = std::max(advice.translation_95_m, error.Translation95());
      advice.rotation_95_rad = std::max(advice.rotation_95_rad, error.Rotation95());
      share = std::max({share, error.Translation95() / rig_.ToleranceM(i),
                        error.Rotation95() / rig_.ToleranceRad(i)});
    }
    return share;
  }

 private:
  const Rig& rig_;
  MatrixXd information_;
  std::map<int, double> inflations_;  // For each sensor that was solved.
};

// Real shots give less information than ideal ones. This is the ratio for the job's own shots.
double Yield(const Estimate& estimate, const ViewPredictor& predictor, const MatrixXd& covariance) {
  double ideal = 0;
  for (const Placement& placement : estimate.parameters.placements) {
    const auto information =
        placement.parent_sensor
            ? std::nullopt
            : predictor.Information({placement.target, placement.reference_from_target});
    if (information) ideal += covariance.cwiseProduct(*information).sum();
  }
  const double real = covariance.cwiseProduct(estimate.information).sum();
  return ideal > 0 ? std::clamp(real / ideal, 0.1, 1.0) : 1;
}

// The sensors that are furthest out of tolerance, or else the least sure.
std::vector<int> Neediest(const Rig& rig, const Estimate& estimate) {
  const auto need = [&](int sensor) {
    const PoseError& error = estimate.sensors[sensor]->error;
    return std::max(error.Translation95() / rig.ToleranceM(sensor),
                    error.Rotation95() / rig.ToleranceRad(sensor));
  };
  std::vector<int> sensors;
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    if (estimate.sensors[i] && i != rig.reference) sensors.push_back(i);
  }
  std::ranges::stable_sort(sensors, std::greater(), need);
  while (sensors.size() > kMostSensors ||
         (sensors.size() > 1 && need(sensors.back()) < kAimedShare))
    sensors.pop_back();
  return sensors;
}

// A sensor whose pose is ambiguous comes before any that is merely uncertain.
std::vector<int> SensorsToHelp(const Solution& solution, const Diagnoses& diagnoses) {
  for (const Diagnosis& diagnosis : diagnoses) {
    const std::optional<int>& sensor = diagnosis.subject.sensor;
    if (diagnosis.reason == Reason::kAmbiguous && sensor && solution.estimate.sensors[*sensor])
      return {*sensor};
  }
  return Neediest(solution.rig, solution.estimate);
}

// Shots of a target that has hardly moved repeat each other's errors.
bool Repeats(const Rig& rig, const PlannedView& view, int target,
             const Pose& reference_from_target) {
  const Vector6 apart = Difference(view.reference_from_target, reference_from_target);
  return !view.parent_sensor && view.target == target && apart.head<3>().norm() < 0.25 &&
         (apart.tail<3>().norm() < Radians(12) || rig.targets[target].IsSolid());
}

struct NextShot {
  PlannedView view;
  std::optional<MatrixXd> information = {};
};

std::vector<NextShot> ListNextShots(const Solution& solution, const std::optional<BodyResult>& body,
                                    const Diagnoses& diagnoses, const ViewPredictor& predictor) {
  const Pose level = LevelFrame(solution, body, predictor.Surroundings());
  std::vector<NextShot> options;
  for (const int sensor : SensorsToHelp(solution, diagnoses)) {
    for (PlannedView& view : advice::PlanViews(solution, sensor, level)) {
      const auto repeats = [&](const Placement& old) {
        return Repeats(solution.rig, view, old.target, old.reference_from_target);
      };
      if (std::ranges::none_of(solution.estimate.parameters.placements, repeats))
        options.push_back({std::move(view)});
    }
  }
  InParallel(static_cast<int>(options.size()),
             [&](int i) { options[i].information = predictor.Information(options[i].view); });
  std::erase_if(options, [](const NextShot& option) { return !option.information; });
  return options;
}

}  // namespace

std::vector<Advice> Advise(const Solution& solution, const std::optional<BodyResult>& body,
                           const Diagnoses& diagnoses) {
  const Rig& rig = solution.rig;
  const Estimate& estimate = solution.estimate;
  if (!WantsData(diagnoses) || estimate.information.size() == 0 || estimate.views.empty())
    return {};
  const ViewPredictor predictor(solution);
  PredictedCovariance predicted(rig, estimate);
  std::vector<NextShot> options = ListNextShots(solution, body, diagnoses, predictor);
  const double yield = Yield(estimate, predictor, predicted.Covariance());
  for (NextShot& option : options) *option.information *= yield;

  Advice now;  // The largest radii among the sensors, before each shot.
  for (const auto& sensor : estimate.sensors) {
    if (!sensor) continue;
    now.translation_95_m = std::max(now.translation_95_m, sensor->error.Translation95());
    now.rotation_95_rad = std::max(now.rotation_95_rad, sensor->error.Rotation95());
  }
  std::vector<Advice> shots;
  double share = HUGE_VAL;
  while (share >= kAimedShare && !options.empty() && std::ssize(shots) < kMostShots) {
    std::vector<double> costs(options.size());
    InParallel(static_cast<int>(options.size()),
               [&](int i) { costs[i] = predicted.CostWith(*options[i].information); });
    const NextShot best = options[std::ranges::min_element(costs) - costs.begin()];
    std::erase_if(options, [&](const NextShot& option) {
      return option.view.words == best.view.words ||
             Repeats(rig, option.view, best.view.target, best.view.reference_from_target);
    });
    predicted.Add(*best.information);
    Advice advice{"", rig.targets[best.view.target].name, best.view.reference_from_target};
    const double next_share = predicted.StateRadii(advice);
    if (!std::isfinite(advice.translation_95_m + advice.rotation_95_rad)) break;
    // The prediction's inflation is an average over axes, and no shot makes an axis worse.
    advice.translation_95_m = now.translation_95_m =
        std::min(advice.translation_95_m, now.translation_95_m);
    advice.rotation_95_rad = now.rotation_95_rad =
        std::min(advice.rotation_95_rad, now.rotation_95_rad);
    advice.message = best.view.words + ".";
    if (IsWorthPrinting(advice.translation_95_m, advice.rotation_95_rad)) {
      advice.message +=
          fmt::format(" That should give {:.0f} mm and {:.2f} degrees.",
                      1000 * advice.translation_95_m, Degrees(advice.rotation_95_rad));
    }
    share = next_share;
    shots.push_back(std::move(advice));
  }
  if (!shots.empty() && share > 1)
    shots.back().message += " The tolerance needs yet more shots, or a larger target.";
  return shots;
}

}  // namespace boresight
