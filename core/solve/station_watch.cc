#include "core/solve/station_watch.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/geometry/statistics.h"
#include "core/solve/station/visit_model.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

std::vector<int> ObservedInPrior(const Problem& problem) {
  std::set<int> targets;
  for (const Observation& observation : problem.observations) {
    const Placement& placement = problem.initial.placements[observation.placement];
    if (placement.in_station && problem.initial.station_prior->Find(placement.target) != nullptr)
      targets.insert(placement.target);
  }
  return {targets.begin(), targets.end()};
}

void TakeOutOfPrior(int target, Parameters& parameters) {
  std::vector<int> others;
  for (const StationPrior::Entry& entry : parameters.station_prior->entries) {
    if (entry.target != target) others.push_back(entry.target);
  }
  parameters.station_prior = std::make_shared<StationPrior>(parameters.station_prior->Of(others));
}

// The larger a fault, the less exact is the linear model of it.
bool ExplainsAsMuch(const VisitModel::Fault& fault, const VisitModel::Fault& as) {
  return fault.drop > 0.9 * as.drop - thresholds::kAmbiguityMargin;
}

// One camera cannot tell a smaller print from one that is further off. Leaving the target out
// answers both.
const VisitModel::Fault& UnlessAMove(const VisitModel::Fault& of_a_value,
                                     const std::vector<VisitModel::Fault>& faults) {
  const auto move = std::ranges::find(faults, of_a_value.size_of, &VisitModel::Fault::target);
  return of_a_value.size_of && move != faults.end() && move->log_odds > thresholds::kMovedLogOdds &&
                 ExplainsAsMuch(*move, of_a_value)
             ? *move
             : of_a_value;
}

// The likeliest target to have moved, if one has. Stated values that explain the data as well are
// allowed for on the way, and left to their own tests.
std::optional<MovedTarget> FindMoved(const Rig& rig, VisitModel& model) {
  using thresholds::kAmbiguityMargin;
  using thresholds::kMovedLogOdds;
  while (true) {
    const std::vector<VisitModel::Fault> faults = model.Faults();
    if (faults.empty() || faults.front().log_odds < kMovedLogOdds) return std::nullopt;
    const auto is_close = [&](const VisitModel::Fault& fault) {
      return fault.log_odds > faults.front().log_odds - kAmbiguityMargin;
    };
    const auto of_a_value = std::ranges::find_if(faults, [&](const VisitModel::Fault& fault) {
      return !fault.target && !fault.is_range_offset && is_close(fault);
    });
    // A range offset does not hold a result back, so it must not be what a move passes for.
    const auto of_a_target = std::ranges::find_if(
        faults, [&](const VisitModel::Fault& fault) { return fault.target && is_close(fault); });
    const VisitModel::Fault& best = of_a_value != faults.end()    ? UnlessAMove(*of_a_value, faults)
                                    : of_a_target != faults.end() ? *of_a_target
                                                                  : faults.front();
    model.AllowFor(best);
    if (!best.target ||
        (best.distance_m < thresholds::kLeastMoveM && best.turn_rad < rig.tolerance_rad / 2))
      continue;

    // Errors of the lenses show at every target, so the others say how much to discount.
    const std::vector<VisitModel::Fault> left = model.Faults();
    std::vector<double> factors;
    for (const VisitModel::Fault& fault : left) {
      if (fault.target && fault.freedom > 1) factors.push_back(fault.drop / fault.freedom);
    }
    const double discount = std::clamp(Median(factors), 1.0, thresholds::kMostMoveDiscount);
    if (best.log_odds - best.drop * (1 - 1 / discount) < kMovedLogOdds) continue;
    MovedTarget moved{*best.target, best.distance_m};
    for (const VisitModel::Fault& rival : faults) {
      const auto after = std::ranges::find(left, rival.target, &VisitModel::Fault::target);
      if (!moved.rival && (is_close(rival) || ExplainsAsMuch(rival, best)) && after != left.end() &&
          after->log_odds < kMovedLogOdds)
        moved.rival = rival.target;
    }
    return moved;
  }
}

}  // namespace

StationWatch WatchStation(const Rig& rig, Problem& problem) {
  StationWatch watch;
  const std::vector<int> targets = ObservedInPrior(problem);
  if (targets.empty()) return watch;
  Parameters start = problem.initial;
  // A target that has moved strains the others, so the model is made again without it.
  while (auto model = VisitModel::Fit(rig, problem, targets, start)) {
    start = model->parameters();
    const auto moved = FindMoved(rig, *model);
    if (!moved) {
      watch.unwatched = model->Unwatched();
      watch.visit = model->Visit();
      break;
    }
    watch.moved.push_back(*moved);
    if (moved->rival) watch.moved.push_back({*moved->rival, {}, moved->target});
    for (const MovedTarget& own : watch.moved) TakeOutOfPrior(own.target, problem.initial);
  }
  problem.initial.reference_from_sensor = start.reference_from_sensor;
  problem.initial.station_from_reference = start.station_from_reference;
  problem.initial.station_from_target = start.station_from_target;
  problem.initial.placements = start.placements;
  return watch;
}

std::vector<MovedTarget> ReleaseUnsteadyTargets(const Rig& rig, const Estimate& estimate,
                                                Problem& problem) {
  std::map<int, std::vector<int>> bad_shots;  // By target, one for each view.
  for (const std::vector<View>* views : {&estimate.outliers, &estimate.disputed}) {
    for (const View& view : *views) bad_shots[view.target].push_back(view.shot);
  }
  std::vector<MovedTarget> moved;
  for (const auto& [target, shots] : bad_shots) {
    const auto is_own = [&, target = target](const Observation& observation) {
      const Placement& placement = problem.initial.placements[observation.placement];
      return placement.in_station && placement.target == target;
    };
    const auto views = static_cast<double>(std::ranges::count_if(problem.observations, is_own));
    const bool often = std::ranges::min(shots) < std::ranges::max(shots) &&
                       static_cast<double>(shots.size()) >= thresholds::kUnsteadyShare * views;
    // A survey must not store a place that its last view of the target contradicts.
    const int last = std::ranges::max(shots);
    const bool lately =
        rig.is_survey &&
        std::ranges::none_of(estimate.views, [&, target = target](const View& view) {
          return view.target == target && view.shot >= last;
        });
    if (views == 0 || !(often || lately)) continue;
    moved.push_back({target});
    for (Placement& placement : problem.initial.placements)
      placement.in_station = placement.in_station && placement.target != target;
  }
  if (!moved.empty()) DropLoneObservations(problem);
  return moved;
}

}  // namespace boresight
