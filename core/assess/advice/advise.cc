#include "core/assess/advice/advise.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/assess/advice/radii.h"
#include "core/assess/advice/stop_advice.h"
#include "core/assess/advice/view_predictor.h"
#include "core/assess/level_frame.h"
#include "core/geometry/linear_algebra.h"
#include "core/parallel.h"

namespace boresight {
namespace {

using advice::kAimedShare;
using advice::PlannedView;
using advice::ViewPredictor;
using Eigen::MatrixXd;

constexpr int kMostShots = 6;
constexpr size_t kMostSensors = 3;
// Shots are ranked by what they do for so many sensors, since the work grows with the cube of that.
// What is promised of the best is worked out from all.
constexpr size_t kMostRankingSensors = 8;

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

// A planned shot's information, in only those columns that it is ranked by.
struct NextShot {
  PlannedView view;
  std::vector<int> columns = {};
  MatrixXd information = {};
};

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

  // The columns that have information, and those of the given sensors.
  std::vector<int> ColumnsFor(const MatrixXd& information, const std::vector<int>& sensors) const {
    std::vector<int> columns;
    const auto add_if = [&](bool wanted, int first, int count) {
      for (int i = 0; wanted && i < count; ++i) columns.push_back(first + i);
    };
    const auto poses = static_cast<int>(rig_.sensors.size());
    for (int i = 0; i < poses; ++i) {
      add_if(std::ranges::count(sensors, i) > 0 ||
                 !information.diagonal().segment<6>(6L * i).isZero(0),
             6 * i, 6);
    }
    for (int i = 6 * poses; i < information.rows(); ++i) add_if(information(i, i) != 0, i, 1);
    return columns;
  }

  // How each shot would change the cost of the sensors in its columns.
  std::vector<double> CostChanges(const std::vector<NextShot>& shots) const {
    const MatrixXd covariance = Covariance();
    std::map<std::vector<int>, MatrixXd> marginals;  // Of the information so far.
    for (const NextShot& shot : shots) {
      if (!marginals.contains(shot.columns))
        marginals[shot.columns] = InverseSymmetric(Submatrix(covariance, shot.columns));
    }
    std::vector<double> changes(shots.size());
    InParallel(static_cast<int>(shots.size()), [&](int i) {
      const std::vector<int>& columns = shots[i].columns;
      const MatrixXd after = InverseSymmetric(marginals.at(columns) + shots[i].information);
      for (Eigen::Index k = 0; k < std::ssize(columns); k += 6) {
        const auto solved = inflations_.find(columns[k] / 6);
        if (solved == inflations_.end()) continue;
        const auto cost = [&](const Matrix6& own) {
          return advice::UncertaintyCost(rig_, solved->first, solved->second * own);
        };
        changes[i] +=
            cost(after.block<6, 6>(k, k)) - cost(covariance.block<6, 6>(columns[k], columns[k]));
      }
    });
    return changes;
  }

  std::map<int, PoseError> ErrorsOf(const MatrixXd& covariance) const {
    std::map<int, PoseError> errors;
    for (const auto& [i, inflation] : inflations_)
      errors[i].covariance = inflation * covariance.block<6, 6>(6L * i, 6L * i);
    return errors;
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
        !NeedsTwoViews(placement)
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

// Those that need help, and then the surest, which can give the most.
ViewPredictor::Shortlist ShortlistFor(const Estimate& estimate, std::vector<int> sensors) {
  const auto helped = std::ssize(sensors);
  for (int i = 0; i < std::ssize(estimate.sensors); ++i) {
    if (estimate.sensors[i] && std::ranges::count(sensors, i) == 0) sensors.push_back(i);
  }
  std::ranges::stable_sort(sensors.begin() + helped, sensors.end(), {}, [&](int i) {
    return estimate.sensors[i]->error.SecondMoment().trace();
  });
  return {std::move(sensors), kMostRankingSensors};
}

std::vector<NextShot> ListNextShots(const Solution& solution, const std::optional<BodyResult>& body,
                                    const Diagnoses& diagnoses, const ViewPredictor& predictor,
                                    const PredictedCovariance& predicted) {
  const Pose level = LevelFrame(solution, body, predictor.Surroundings());
  std::vector<NextShot> options;
  const std::vector<int> helped = SensorsToHelp(solution, diagnoses);
  for (const int sensor : helped) {
    for (PlannedView& view : advice::PlanViews(solution, sensor, level)) {
      const auto repeats = [&](const Placement& old) {
        return Repeats(solution.rig, view, old.target, old.reference_from_target);
      };
      if (std::ranges::none_of(solution.estimate.parameters.placements, repeats))
        options.push_back({std::move(view)});
    }
  }
  const ViewPredictor::Shortlist shortlist = ShortlistFor(solution.estimate, helped);
  // A shot also helps the sensors that do not see it, through those that do.
  const std::vector<int>& ranking =
      shortlist.sensors.size() <= shortlist.most ? shortlist.sensors : helped;
  InParallel(static_cast<int>(options.size()), [&](int i) {
    const auto information = predictor.Information(options[i].view, &shortlist);
    if (!information) return;
    options[i].columns = predicted.ColumnsFor(*information, ranking);
    options[i].information = Submatrix(*information, options[i].columns);
  });
  std::erase_if(options, [](const NextShot& option) { return option.columns.empty(); });
  return options;
}

std::vector<Advice> AdviseOnCarriedTargets(const Solution& solution,
                                           const std::optional<BodyResult>& body,
                                           const Diagnoses& diagnoses,
                                           const ViewPredictor& predictor) {
  const Rig& rig = solution.rig;
  const Estimate& estimate = solution.estimate;
  PredictedCovariance predicted(rig, estimate);
  std::vector<NextShot> options = ListNextShots(solution, body, diagnoses, predictor, predicted);
  if (options.empty()) return {};
  const double yield = Yield(estimate, predictor, predicted.Covariance());
  for (NextShot& option : options) option.information *= yield;

  Advice now = advice::PresentRadii(estimate);
  std::vector<Advice> shots;
  double share = HUGE_VAL;
  while (share >= kAimedShare && !options.empty() && std::ssize(shots) < kMostShots) {
    const std::vector<double> costs = predicted.CostChanges(options);
    const NextShot best = options[std::ranges::min_element(costs) - costs.begin()];
    std::erase_if(options, [&](const NextShot& option) {
      return option.view.words == best.view.words ||
             Repeats(rig, option.view, best.view.target, best.view.reference_from_target);
    });
    const auto information = predictor.Information(best.view);
    if (!information) continue;
    predicted.Add(yield * *information);
    const MatrixXd covariance = predicted.Covariance();
    if (!covariance.allFinite()) break;
    now.message = best.view.words + ".";
    now.target = rig.targets[best.view.target].name;
    now.reference_from_target = best.view.reference_from_target;
    share = advice::Promise(rig, predicted.ErrorsOf(covariance), now);
    shots.push_back(now);
  }
  if (!shots.empty() && share > 1)
    shots.back().message += " The tolerance needs yet more shots, or a larger target.";
  return shots;
}

template <typename Figures>
bool IsBlockedBy(const Diagnoses& diagnoses) {
  return std::ranges::any_of(diagnoses, [](const Diagnosis& diagnosis) {
    return diagnosis.Blocks() && std::holds_alternative<Figures>(diagnosis.figures);
  });
}

advice::StopAdvice AdviseAtStation(const Solution& solution, const std::optional<BodyResult>& body,
                                   const Diagnoses& diagnoses, const ViewPredictor& predictor) {
  if (solution.estimate.stop_covariances.empty()) return {};
  if (IsBlockedBy<figures::Uncertainty>(diagnoses))
    return advice::AdviseStops(solution, body, predictor);
  // A known station that looks the same from several places does so after a turn too.
  if (IsBlockedBy<figures::RivalPose>(diagnoses) && solution.rig.station.entries.empty())
    return advice::AdviseTurning(solution);
  return {};
}

}  // namespace

std::vector<Advice> Advise(const Solution& solution, const std::optional<BodyResult>& body,
                           const Diagnoses& diagnoses) {
  const Estimate& estimate = solution.estimate;
  if (!WantsData(diagnoses) || estimate.information.size() == 0 || estimate.views.empty())
    return {};
  const ViewPredictor predictor(solution);
  const advice::StopAdvice stops = AdviseAtStation(solution, body, diagnoses, predictor);
  if (stops.suffices) return stops.steps;
  std::vector<Advice> shots = AdviseOnCarriedTargets(solution, body, diagnoses, predictor);
  return shots.empty() ? stops.steps : shots;
}

}  // namespace boresight
