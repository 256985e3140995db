#include "core/assess/advice/planned_views.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace boresight::advice {
namespace {

using Kind = TargetModel::Kind;

constexpr int kTiltDeg = 35;  // More, and a board shows too little of itself.

// ", turned 35 degrees left", or nothing for zero.
std::string Phrase(const char* verb, double amount, const char* unit, const char* positive,
                   const char* negative) {
  if (amount == 0) return "";
  return fmt::format(", {}{:g} {} {}", verb, std::abs(amount), unit,
                     amount > 0 ? positive : negative);
}

Matrix3 Yaw(double rad) { return RotationFromVector({0, 0, rad}); }

// What a sensor's places are told from. Words are easiest to follow from a camera's point of view.
class Station {
 public:
  Station(const Inputs& inputs, const Estimate& estimate, const View& view, const Pose& level)
      : inputs_(inputs), estimate_(estimate), target_(view.target), lead_(view.sensor) {
    for (const View& other : estimate.views) {
      if (other.target != target_ || other.shot != view.shot) continue;
      if (!Sensor(lead_).is_camera && Sensor(other.sensor).is_camera) lead_ = other.sensor;
      if (Sensor(other.sensor).is_scanner) scanner_ = other.sensor;
    }
    const Pose mounted = level * estimate.model.reference_from_sensor[lead_];
    const Vector3 ahead = mounted.linear().col(Sensor(lead_).is_camera ? 2 : 0);
    slope_ = std::clamp(ahead.z() / ahead.head<2>().norm(), -2.0, 2.0);
    floor_m_ = -mounted.translation().z();
    reference_from_here_ =
        level.inverse() * MakePose(Yaw(std::atan2(ahead.y(), ahead.x())), mounted.translation());
  }

  // For a box or a board, which is carried about.
  std::vector<Place> Stands() const {
    std::vector<Place> places;
    for (const double distance_m : Distances()) {
      for (const int bearing_deg : Bearings()) {
        const Vector3 foot = distance_m * Yaw(Radians(bearing_deg)).col(0);
        for (const double height_m : Heights(foot)) {
          const std::string where = fmt::format(
              "Put '{}' about {:g} m from '{}'{}{}", Target().name, distance_m, Sensor(lead_).name,
              bearing_deg == 0 ? ", straight ahead of it"
                               : Phrase("", bearing_deg, "degrees", "to its left", "to its right"),
              height_m == 0 ? ", level with it"
                            : Phrase("", height_m, "m", "above it", "below it"));
          AddAttitudes(foot + height_m * Vector3::UnitZ(), where, places);
        }
      }
    }
    return places;
  }

  // For a control field, in which the rig is moved.
  std::vector<Place> Moves(const Placement& last) const {
    std::vector<Place> places;
    for (const int turn_deg : {0, 15, -15, 30, -30}) {
      for (const double forward_m : {0.0, 1.0, -1.0}) {
        for (const double left_m : {0.0, 1.0, -1.0}) {
          if (turn_deg == 0 && forward_m == 0 && left_m == 0) continue;
          const Pose motion = MakePose(Yaw(Radians(turn_deg)), {forward_m, left_m, 0});
          places.push_back(
              {target_,
               reference_from_here_ * motion.inverse() * reference_from_here_.inverse() *
                   last.reference_from_target,
               fmt::format("Stand '{}' as in shot {}, but{}", Sensor(lead_).name, last.shot + 1,
                           (Phrase("", forward_m, "m", "further on", "further back") +
                            Phrase("", left_m, "m", "to its left", "to its right") +
                            Phrase("turned ", turn_deg, "degrees", "left", "right"))
                               .substr(1))});
        }
      }
    }
    return places;
  }

 private:
  const Rig::Sensor& Sensor(int index) const { return inputs_.rig().sensors[index]; }
  const TargetModel& Target() const { return inputs_.rig().targets[target_]; }

  // Not much further than it has been found, nor so near that it fills the view.
  std::vector<double> Distances() const {
    double furthest_m = 0;
    for (const Placement& placement : estimate_.model.placements) {
      if (placement.target != target_) continue;
      furthest_m = std::max(
          furthest_m,
          (reference_from_here_.inverse() * placement.reference_from_target.translation()).norm());
    }
    std::vector<double> distances_m;
    for (const double distance_m : {1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 8.0, 12.0}) {
      if (distance_m > 1.4 * Target().Extent().norm() &&
          (distance_m < 1.4 * furthest_m || distances_m.size() < 2))
        distances_m.push_back(distance_m);
    }
    return distances_m;
  }

  std::vector<int> Bearings() const {
    if (!Sensor(lead_).is_camera) return {0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180};
    const Intrinsics& lens = inputs_.camera(lead_).intrinsics();
    const double half_deg = Degrees(lens.width / 2.0 / inputs_.camera(lead_).Matrix()(0, 0));
    const int step_deg = 5 * std::clamp(static_cast<int>(half_deg / 17), 1, 5);
    return {0, step_deg, -step_deg, 2 * step_deg, -2 * step_deg};
  }

  // In the scan plane if there is one, and otherwise about the line of sight. All are within reach.
  std::set<double> Heights(const Vector3& foot) const {
    constexpr double kHighestM = 0.6;
    const auto rounded = [](double height_m) { return std::round(10 * height_m) / 10; };
    if (scanner_ >= 0) {
      const Pose scanner =
          reference_from_here_.inverse() * estimate_.model.reference_from_sensor[scanner_];
      const Vector3 normal = scanner.linear().col(2);
      if (std::abs(normal.z()) > 0.3)
        return {rounded(normal.dot(scanner.translation() - foot) / normal.z())};
    }
    const double lowest_m = floor_m_ + Target().Extent().norm() / 2 + 0.1;
    std::set<double> heights_m;
    for (const double off : {-0.15, 0.0, 0.15}) {
      heights_m.insert(
          rounded(std::max(std::min((slope_ + off) * foot.norm(), kHighestM), lowest_m)));
    }
    return heights_m;
  }

  void AddAttitudes(const Vector3& centre, const std::string& where,
                    std::vector<Place>& places) const {
    const auto add = [&](const Matrix3& attitude, const std::string& how) {
      places.push_back({target_, reference_from_here_ * MakePose(attitude, centre), where + how});
    };
    if (Target().kind == Kind::kBox) {
      add(RotationWithZ(-centre.normalized()) *
              RotationWithZ(Vector3::Ones().normalized()).transpose(),
          ", with a corner towards it");
      return;
    }
    // Scan lines miss the sides that run along them.
    const double spin_rad = Radians(Target().outline_m.size() == 3 ? 0 : 40);
    const Matrix3 facing = PoseFromXyzRpy(Vector3::Zero(), {Radians(90), 0, Radians(-90)}).linear();
    for (const int lean_deg : {0, kTiltDeg, -kTiltDeg}) {
      for (const int turn_deg : {0, kTiltDeg, -kTiltDeg}) {
        add(Yaw(std::atan2(centre.y(), centre.x()) + Radians(turn_deg)) *
                RotationFromVector({0, Radians(lean_deg), 0}) * facing * Yaw(spin_rad),
            (spin_rad == 0 ? "" : ", on a corner") +
                Phrase("leaning ", lean_deg, "degrees", "back", "forward") +
                (turn_deg == 0 ? ", facing it"
                               : Phrase("facing ", turn_deg, "degrees", "to the right of it",
                                        "to the left of it")));
      }
    }
  }

  const Inputs& inputs_;
  const Estimate& estimate_;
  int target_;
  int lead_;
  int scanner_ = -1;
  Pose reference_from_here_;  // At the lead, level, with x the way it looks.
  double slope_ = 0;          // Of its line of sight.
  double floor_m_ = 0;
};

std::vector<Place> Ranges(const Rig& rig, const Placement& beams) {
  std::vector<Place> places;
  for (const double range_m : {1.0, 1.5, 2.0, 3.0, 5.0, 8.0, 12.0}) {
    places.push_back(
        {beams.target, beams.reference_from_target,
         fmt::format("Add about twenty points of '{}' at {:g} m from '{}', all across the picture",
                     rig.targets[beams.target].name, range_m,
                     rig.sensors[beams.parent_sensor].name),
         beams.parent_sensor, range_m});
  }
  return places;
}

}  // namespace

std::vector<Place> PlacesFor(const Inputs& inputs, const Estimate& estimate, int sensor,
                             const Pose& level_from_reference) {
  const Rig& rig = inputs.rig();
  const auto size_of = [&](const Placement* placement) {
    const TargetModel& target = rig.targets[placement->target];
    return target.Measured() ? target.Extent().norm() : 0;
  };
  const Placement* last = nullptr;
  for (const Observation& observation : estimate.observations) {
    const Placement* placement = &estimate.model.placements[observation.placement];
    if (observation.sensor == sensor && (last == nullptr || size_of(placement) >= size_of(last)))
      last = placement;
  }
  if (last == nullptr) return {};
  if (last->parent_sensor >= 0) return Ranges(rig, *last);
  const Station station(inputs, estimate, {sensor, last->target, last->shot}, level_from_reference);
  return rig.targets[last->target].Measured() ? station.Stands() : station.Moves(*last);
}

}  // namespace boresight::advice
