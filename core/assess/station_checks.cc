#include "core/assess/station_checks.h"

#include <algorithm>
#include <set>

#include "core/assess/fit_checks.h"
#include "core/assess/survey.h"
#include "core/geometry/linear_algebra.h"
#include "core/solve/thresholds.h"
#include "core/targets/in_station.h"

namespace boresight {
namespace {

// For each target that is not in its place, one of the views that show it elsewhere. Against a
// prior one view is enough, and against other views it takes a majority.
std::vector<View> FarFromTheirPlaces(const Solution& solution) {
  const Estimate& estimate = solution.estimate;
  std::vector<View> views;
  for (const View& view : solution.association.misplaced) {
    const auto is_in_place = [&](const Observation& observation) {
      const Placement& placement = estimate.parameters.placements[observation.placement];
      return placement.in_station && placement.target == view.target;
    };
    if (std::ranges::count(views, view.target, &View::target) == 0 &&
        std::ranges::count(solution.station.moved, view.target, &MovedTarget::target) == 0 &&
        (solution.rig.station.Find(view.target) != nullptr ||
         std::ranges::count(solution.association.misplaced, view.target, &View::target) >=
             std::ranges::count_if(estimate.observations, is_in_place)))
      views.push_back(view);
  }
  return views;
}

// A fault of one sensor, such as a mirrored cloud in a symmetric room, is blamed on the targets
// that it sees. They may be few of all that were seen.
bool OneSensorDisputesMany(const Solution& solution) {
  constexpr size_t kFewestDisputed = 3;
  const Estimate& estimate = solution.estimate;
  for (int sensor = 0; sensor < solution.inputs->sensors(); ++sensor) {
    std::set<int> seen;
    std::set<int> disputed;
    for (const std::vector<View>* views :
         {&estimate.views, &estimate.outliers, &solution.association.misplaced}) {
      for (const View& view : *views) {
        if (view.sensor != sensor || !solution.rig.targets[view.target].is_fixed) continue;
        seen.insert(view.target);
        if (views != &estimate.views ||
            std::ranges::count(solution.station.moved, view.target, &MovedTarget::target) > 0)
          disputed.insert(view.target);
      }
    }
    if (disputed.size() >= kFewestDisputed &&
        disputed.size() * thresholds::kOneOutlierIn > seen.size())
      return true;
  }
  return false;
}

bool ConcernsOnlyTheVehicle(const Diagnosis& diagnosis) {
  return std::holds_alternative<figures::Uncertainty>(diagnosis.figures) ||
         std::holds_alternative<figures::SensorNotLinked>(diagnosis.figures) ||
         std::holds_alternative<figures::SizeUnchecked>(diagnosis.figures) ||
         diagnosis.reason == Reason::kSensorMoved;
}

// Marginalises the room, which is no target of the layout: only what the rows say whatever its
// place is kept.
void LeaveOutTheRoom(const Rig& rig, StationVisit& visit) {
  const auto room = std::ranges::find_if(rig.targets, IsTheRoom);
  if (room == rig.targets.end()) return;
  std::erase(visit.moved, room->name);
  const auto place = std::ranges::find(visit.targets, room->name, &TargetPlace::name);
  if (place == visit.targets.end()) return;
  const Eigen::Index first = kPlaceSize * (place - visit.targets.begin());
  const Eigen::Index after = visit.rows.cols() - first - kPlaceSize;
  visit.targets.erase(place);
  Eigen::MatrixXd others(visit.rows.rows(), first + after);
  others.leftCols(first) = visit.rows.leftCols(first);
  others.rightCols(after) = visit.rows.rightCols(after);
  const Eigen::MatrixXd own = visit.rows.middleCols(first, kPlaceSize);
  visit.rows = others;
  if (others.rows() == 0) return;
  const auto [amounts, axes] = DecomposeSymmetric(own * own.transpose());
  const Eigen::MatrixXd blind = axes.leftCols((amounts.array() < 1).count()).transpose();
  visit.rows = blind * others;
  visit.values = Eigen::VectorXd(blind * visit.values);
}

}  // namespace

void CheckFixedTargets(const Solution& solution, Diagnoses& diagnoses) {
  const std::vector<MovedTarget>& moved = solution.station.moved;
  const std::vector<View> far = FarFromTheirPlaces(solution);
  std::set<int> seen(solution.estimate.fixed_targets.begin(),
                     solution.estimate.fixed_targets.end());
  for (const MovedTarget& own : moved) seen.insert(own.target);
  for (const View& view : far) seen.insert(view.target);
  // If many disagree, those that remain may only be the luckiest.
  const bool many = (moved.size() + far.size()) * thresholds::kOneOutlierIn > seen.size() ||
                    OneSensorDisputesMany(solution);
  for (const auto& [target, distance_m, rival] : moved) {
    diagnoses.push_back({Reason::kTargetMoved,
                         rival || many ? Strength::kSuspected : Strength::kNote,
                         {.target = solution.rig.targets[target].name},
                         figures::TargetShifted{{}, distance_m, rival, many}});
  }
  for (const View& view : far) {
    diagnoses.push_back({Reason::kTargetMoved,
                         many || solution.rig.is_survey ? Strength::kSuspected : Strength::kNote,
                         SubjectOf(solution.rig, view), figures::TargetShifted{{}, {}, {}, many}});
  }
  for (const View& view : solution.association.misplaced) {
    if (std::ranges::count(far, view.target, &View::target) > 0) continue;
    diagnoses.push_back({Reason::kShotRejected, Strength::kNote, SubjectOf(solution.rig, view),
                         figures::SeenElsewhere{}});
  }
}

void CheckSurvey(const Solution& solution, const std::optional<StationLayout>& layout,
                 Diagnoses& diagnoses) {
  const Rig& rig = solution.rig;
  for (Diagnosis& diagnosis : diagnoses) {
    // A free pose keeps the stated values from being tested, and the layout rests on those.
    if (diagnosis.reason == Reason::kTooUncertain && HasUnconstrainedPose(solution)) continue;
    const auto* size = std::get_if<figures::SizeError>(&diagnosis.figures);
    if (ConcernsOnlyTheVehicle(diagnosis) ||
        (size != nullptr && rig.targets[size->target].is_fixed &&
         size->errors.cwiseAbs().maxCoeff() < thresholds::kLargestMismeasurement &&
         std::ranges::any_of(solution.estimate.views, [&](const View& view) {
           return !rig.sensors[view.sensor].is_camera;
         })))
      diagnosis.strength = Strength::kNote;
  }
  if (LosesEarlierFrame(solution))
    diagnoses.push_back({Reason::kAmbiguous, Strength::kSuspected, {}, figures::FrameLost{}});
  const std::vector<int>& doubtful = solution.association.doubtful_stops;
  for (const int shot : std::set(doubtful.begin(), doubtful.end())) {
    diagnoses.push_back(
        {Reason::kAmbiguous, Strength::kSuspected, {.shot = shot}, figures::DoubtfulStop{}});
  }
  const std::vector<TargetPlace> places = layout ? layout->targets : std::vector<TargetPlace>();
  for (const TargetModel& target : rig.targets) {
    if (!target.is_fixed) continue;
    const auto index = std::ranges::find(places, target.name, &TargetPlace::name) - places.begin();
    if (index == std::ssize(places)) {
      diagnoses.push_back({Reason::kTargetNotFound,
                           Strength::kNote,
                           {.target = target.name},
                           figures::NotSurveyed{}});
      continue;
    }
    const PoseError error{Vector6::Zero(),
                          layout->covariance.block<6, 6>(kPlaceSize * index, kPlaceSize * index)};
    if (target.encloses_rig || error.Translation95() <= rig.tolerance_m) continue;
    diagnoses.push_back({Reason::kTooUncertain,
                         Strength::kSuspected,
                         {.target = target.name},
                         figures::PlaceUncertain{{}, error.Translation95()}});
  }
}

std::vector<Stop> DescribeStops(const Solution& solution, const Pose& station_from_solved) {
  std::vector<Stop> stops;
  for (const auto& [shot, covariance] : solution.estimate.stop_covariances)
    stops.push_back({shot + 1, station_from_solved *
                                   solution.estimate.parameters.station_from_reference.at(shot)});
  return stops;
}

std::optional<StationVisit> DescribeVisit(const Solution& solution) {
  const Job& job = solution.inputs->job();
  if (!job.layout || job.is_survey || !solution.station.visit) return std::nullopt;
  StationVisit visit = *solution.station.visit;
  for (const MovedTarget& moved : solution.station.moved) {
    if (moved.rival) return std::nullopt;
    visit.moved.push_back(solution.rig.targets[moved.target].name);
  }
  for (const View& view : FarFromTheirPlaces(solution))
    visit.moved.push_back(solution.rig.targets[view.target].name);
  LeaveOutTheRoom(solution.rig, visit);
  return visit;
}

}  // namespace boresight
