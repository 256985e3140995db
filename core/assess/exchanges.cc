#include "core/assess/exchanges.h"

#include <algorithm>
#include <cmath>

#include "core/solve/pose_prior.h"

namespace boresight {
namespace {

enum class Exchange { kRuledOut, kOpen, kLikely };

constexpr double kDecisiveOdds = 100;

// How far a pose is from a prior, in the prior's slacks. The pose may itself be a tolerance off.
double SlacksFrom(const PosePrior& prior, const Pose& pose, const Rig& rig) {
  const Vector6 off = Difference(pose, prior.a_from_b);
  return std::max(off.head<3>().norm() / (prior.slack_m + rig.tolerance_m),
                  off.tail<3>().norm() / (prior.slack_rad + rig.tolerance_rad));
}

// Whether the two miss their priors from the reference, and meet them once exchanged.
bool FitOnlyWhenExchanged(const Solution& solution, int a, int b) {
  const int reference = solution.rig.reference;
  const auto misfit = [&](int at_a, int at_b) {
    const auto pose_of = [&](int i) { return solution.PoseOf(i == a ? at_a : i == b ? at_b : i); };
    double most = 0;
    for (const int sensor : {a, b}) {
      if (sensor == reference) continue;
      const auto prior = StatedPosePrior(solution.rig, reference, sensor);
      most = std::max(
          most,
          prior ? SlacksFrom(*prior, pose_of(reference).inverse() * pose_of(sensor), solution.rig)
                : HUGE_VAL);
    }
    return most;
  };
  return misfit(a, b) > 1 && misfit(b, a) <= 1;
}

// A prior may be from a drawing or from a guess. If its error may be of any scale, the density of
// a miss in three dimensions falls with the cube of its length. No mount is made to better than a
// fifth of the tolerance.
double DensityOf(const Pose& a_from_b, const PosePrior& prior, const Rig& rig, int sensor) {
  const Vector6 off = Difference(a_from_b, prior.a_from_b);
  return std::pow(std::hypot(off.head<3>().norm(), rig.ToleranceM(sensor) / 5) *
                      std::hypot(off.tail<3>().norm(), rig.ToleranceRad(sensor) / 5),
                  -3);
}

Exchange JudgeExchange(const Solution& solution, int a, int b) {
  if (!solution.estimate.sensors[a] || !solution.estimate.sensors[b] ||
      solution.inputs->sensor(a).kind != solution.inputs->sensor(b).kind)
    return Exchange::kRuledOut;
  if (FitOnlyWhenExchanged(solution, a, b)) return Exchange::kLikely;
  const Rig& rig = solution.rig;
  const auto prior = StatedPosePrior(rig, a, b);
  const Pose found = solution.PoseOf(a).inverse() * solution.PoseOf(b);
  // Sensors that face away from each other are alike either way round, but not from a third.
  if (!prior || SlacksFrom(*prior, found.inverse(), rig) > 1) return Exchange::kRuledOut;
  for (int third = 0; third < solution.inputs->sensors(); ++third) {
    const auto of_a = StatedPosePrior(rig, third, a);
    if (third != a && third != b && of_a && solution.estimate.sensors[third] &&
        SlacksFrom(*of_a, solution.PoseOf(third).inverse() * solution.PoseOf(b), rig) > 1)
      return Exchange::kRuledOut;
  }
  const double odds = DensityOf(found.inverse(), *prior, rig, b) / DensityOf(found, *prior, rig, b);
  return odds > kDecisiveOdds       ? Exchange::kLikely
         : odds > 1 / kDecisiveOdds ? Exchange::kOpen
                                    : Exchange::kRuledOut;
}

}  // namespace

void CheckExchanges(const Solution& solution, Diagnoses& diagnoses) {
  for (int b = 0; b < solution.inputs->sensors(); ++b) {
    for (int a = 0; a < b; ++a) {
      if (JudgeExchange(solution, a, b) != Exchange::kLikely) continue;
      for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
        diagnoses.push_back(
            {Reason::kSensorsSwapped, Strength::kSuspected, {own}, figures::Swapped{other}});
      }
    }
  }
}

std::vector<int> InterchangeableWith(const Solution& solution, int sensor) {
  std::vector<int> others;
  for (int other = 0; other < sensor; ++other) {
    if (JudgeExchange(solution, other, sensor) == Exchange::kOpen) others.push_back(other);
  }
  return others;
}

}  // namespace boresight
