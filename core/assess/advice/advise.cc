#include "core/assess/advice/advise.h"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <set>

#include "core/assess/advice/view_predictor.h"
#include "core/parallel.h"
#include "core/render/plan.h"

namespace boresight {
namespace {

using advice::Place;
using advice::ViewPredictor;
using Eigen::MatrixXd;

constexpr int kMostShots = 6;
constexpr size_t kMostSensors = 3;
constexpr double kAimedShare = 0.9;  // Of the tolerance.

bool WantsData(const Result& result) {
  static const std::set<std::string> mended = {"AMBIGUOUS", "INCONSISTENT", "RANGE_OFFSET",
                                               "TARGET_SIZE_UNCHECKED", "TOO_UNCERTAIN"};
  const auto is_mended = [](const Finding& f) { return f.blocking && mended.contains(f.reason); };
  const auto is_misstated = [](const Finding& f) {
    return f.blocking && f.reason.ends_with("_MISMATCH");
  };
  return result.verdict == Verdict::kReview && std::ranges::any_of(result.findings, is_mended) &&
         std::ranges::none_of(result.findings, is_misstated);
}

// The sensors' errors, if further shots add information.
class Outlook {
 public:
  Outlook(const Rig& rig, const Estimate& estimate) : rig_(rig), known_(estimate.information) {
    const Eigen::ArrayXd sigmas = estimate.prior_sigmas.array();
    known_.diagonal().tail(sigmas.size()).array() +=
        (sigmas > 0).select(sigmas.square().inverse(), 1);
    known_.diagonal().array() += 1e-2;
    const MatrixXd covariance = Covariance();
    for (int i = 0; i < std::ssize(rig.sensors); ++i) {
      if (!estimate.sensors[i] || i == rig.reference) continue;
      // Whatever has widened the result so far is likely to go on doing so.
      const double widening = estimate.sensors[i]->error.SecondMoment().trace() /
                              covariance.block<6, 6>(6L * i, 6L * i).trace();
      widenings_[i] = std::clamp(widening, 1.0, 4.0);
    }
  }

  MatrixXd Covariance() const { return Inverse(known_); }
  void Add(const MatrixXd& information) { known_ += information; }

  // Like the log of the covariances' volume while an axis is far out of tolerance, so that closing
  // one of several open axes counts; like their trace once all are within it.
  double DoubtWith(const MatrixXd& information) const {
    const MatrixXd covariance = Inverse(known_ + information);
    Vector6 scale;
    scale << Vector3::Constant(2 / rig_.tolerance_m), Vector3::Constant(2 / rig_.tolerance_rad);
    double doubt = 0;
    for (const auto& [i, widening] : widenings_) {
      const Matrix6 scaled =
          widening * covariance.block<6, 6>(6L * i, 6L * i).cwiseProduct(scale * scale.transpose());
      doubt += std::log((Matrix6::Identity() + scaled).determinant());
    }
    return doubt;
  }

  // The largest radii among the sensors.
  void State(Advice& advice) const {
    const MatrixXd covariance = Covariance();
    for (const auto& [i, widening] : widenings_) {
      const PoseError error{Vector6::Zero(), widening * covariance.block<6, 6>(6L * i, 6L * i)};
      advice.translation_95_m = std::max(advice.translation_95_m, error.Translation95());
      advice.rotation_95_rad = std::max(advice.rotation_95_rad, error.Rotation95());
    }
  }

 private:
  static MatrixXd Inverse(const MatrixXd& matrix) {
    return matrix.llt().solve(MatrixXd::Identity(matrix.rows(), matrix.cols()));
  }

  const Rig& rig_;
  MatrixXd known_;
  std::map<int, double> widenings_;  // For each sensor that was solved.
};

// Real shots give less than ideal ones. By how much shows in the shots that the job already has.
double Yield(const Estimate& estimate, const ViewPredictor& predictor, const MatrixXd& covariance) {
  double ideal = 0;
  for (const Placement& placement : estimate.model.placements) {
    const auto information =
        placement.parent_sensor >= 0
            ? std::nullopt
            : predictor.Information({placement.target, placement.reference_from_target, ""});
    if (information) ideal += covariance.cwiseProduct(*information).sum();
  }
  const double real = covariance.cwiseProduct(estimate.information).sum();
  return ideal > 0 ? std::clamp(real / ideal, 0.1, 1.0) : 1;
}

// The sensors that are furthest out of tolerance, or else the least sure.
std::vector<int> Neediest(const Rig& rig, const Estimate& estimate) {
  const auto need = [&](int sensor) {
    const PoseError& error = estimate.sensors[sensor]->error;
    return std::max(error.Translation95() / rig.tolerance_m,
                    error.Rotation95() / rig.tolerance_rad);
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

// A sensor that is in doubt for another reason than its uncertainty comes first.
std::vector<int> SensorsToHelp(const Inputs& inputs, const Estimate& estimate,
                               const Result& result) {
  for (const Finding& finding : result.findings) {
    if (finding.reason != "AMBIGUOUS" || finding.sensor.empty()) continue;
    const int sensor = inputs.SensorIndex(finding.sensor);
    if (estimate.sensors[sensor]) return {sensor};
  }
  return Neediest(inputs.rig(), estimate);
}

// Shots of a target that has hardly moved repeat each other's errors.
bool Repeats(const Rig& rig, const Place& place, int target, const Pose& reference_from_target) {
  const Vector6 apart = Difference(place.reference_from_target, reference_from_target);
  return place.parent_sensor < 0 && place.target == target && apart.head<3>().norm() < 0.25 &&
         (apart.tail<3>().norm() < Radians(12) ||
          rig.targets[target].kind == TargetModel::Kind::kBox);
}

struct Option {
  Place place;
  std::optional<MatrixXd> information = {};
};

std::vector<Option> Options(const Inputs& inputs, const Estimate& estimate, const Result& result,
                            const ViewPredictor& predictor) {
  const Pose level = LevelFrame(inputs, estimate, result.body, predictor.Surroundings());
  std::vector<Option> options;
  for (const int sensor : SensorsToHelp(inputs, estimate, result)) {
    for (Place& place : advice::PlacesFor(inputs, estimate, sensor, level)) {
      const auto repeats = [&](const Placement& old) {
        return Repeats(inputs.rig(), place, old.target, old.reference_from_target);
      };
      if (std::ranges::none_of(estimate.model.placements, repeats))
        options.push_back({std::move(place)});
    }
  }
  InParallel(static_cast<int>(options.size()),
             [&](int i) { options[i].information = predictor.Information(options[i].place); });
  std::erase_if(options, [](const Option& option) { return !option.information; });
  return options;
}

}  // namespace

void Advise(const Inputs& inputs, const Estimate& estimate, Result& result) {
  if (!WantsData(result) || estimate.information.size() == 0) return;
  const Rig& rig = inputs.rig();
  const ViewPredictor predictor(inputs, estimate);
  Outlook outlook(rig, estimate);
  std::vector<Option> options = Options(inputs, estimate, result, predictor);
  const double yield = Yield(estimate, predictor, outlook.Covariance());
  for (Option& option : options) *option.information *= yield;

  bool enough = false;
  while (!enough && !options.empty() && std::ssize(result.advice) < kMostShots) {
    std::vector<double> doubts(options.size());
    InParallel(static_cast<int>(options.size()),
               [&](int i) { doubts[i] = outlook.DoubtWith(*options[i].information); });
    const Option best = options[std::ranges::min_element(doubts) - doubts.begin()];
    std::erase_if(options, [&](const Option& option) {
      return option.place.words == best.place.words ||
             Repeats(rig, option.place, best.place.target, best.place.reference_from_target);
    });
    outlook.Add(*best.information);
    Advice advice{"", rig.targets[best.place.target].name, best.place.reference_from_target};
    outlook.State(advice);
    if (!std::isfinite(advice.translation_95_m + advice.rotation_95_rad)) break;
    advice.message =
        fmt::format("{}. That should give {:.0f} mm and {:.2f} degrees.", best.place.words,
                    1000 * advice.translation_95_m, Degrees(advice.rotation_95_rad));
    enough = advice.translation_95_m < kAimedShare * rig.tolerance_m &&
             advice.rotation_95_rad < kAimedShare * rig.tolerance_rad;
    result.advice.push_back(std::move(advice));
  }
  if (result.advice.empty()) return;
  if (Advice& last = result.advice.back();
      last.translation_95_m > rig.tolerance_m || last.rotation_95_rad > rig.tolerance_rad)
    last.message += " The tolerance needs yet more shots, or a larger target.";
  for (Finding& finding : result.findings) {
    if (finding.reason != "TOO_UNCERTAIN") continue;
    finding.message += " The best next shot: " + result.advice.front().message;
    break;
  }
}

}  // namespace boresight
