#include "server/history/compare.h"

#include <fmt/format.h>
#include <google/protobuf/util/message_differencer.h>

#include "core/history/drift.h"
#include "core/solve/thresholds.h"
#include "server/convert/mountings.h"
#include "server/history/findings.h"
#include "server/history/lenses.h"

namespace boresight::server {

v1::Comparison Compare(const v1::Calibration& from, const v1::Calibration& to) {
  const Mountings before = MountingsOf(from);
  const Mountings after = MountingsOf(to);
  std::set<std::string> changed;
  if (to.comparison().from_version() == from.version())
    changed.insert(to.provenance().spec().changed().begin(),
                   to.provenance().spec().changed().end());
  const auto has_new_lens = [&](const std::string& name) {
    // A check is made with the stored lenses, though it may report others that fit better.
    return to.check() == v1::CHECK_OUTCOME_UNSPECIFIED &&
           !google::protobuf::util::MessageDifferencer::Equals(from.sensors().at(name).intrinsics(),
                                                               to.sensors().at(name).intrinsics());
  };
  // Another principal point turns a camera's frame as surely as a spanner does.
  for (const auto& [name, mounting] : after) {
    if (before.contains(name) && has_new_lens(name)) changed.insert(name);
  }
  const Drift drift = FindDrift(before, after, changed);

  v1::Comparison comparison;
  comparison.set_vehicle(from.vehicle());
  comparison.set_from_version(from.version());
  comparison.set_to_version(to.version());
  comparison.set_anchor(drift.anchor);
  for (const Shift& shift : drift.shifts) {
    v1::SensorShift& added = *comparison.add_shifts() = ToProto(shift);
    added.set_intrinsics_changed(has_new_lens(shift.sensor));
    if (!added.intrinsics_changed()) continue;
    if (auto lenses =
            LensDifferenceOf(from.sensors().at(shift.sensor), to.sensors().at(shift.sensor)))
      *added.mutable_lens_difference() = std::move(*lenses);
  }
  for (const auto& [name, mounting] : after) {
    if (!before.contains(name)) comparison.add_added(name);
  }
  for (const auto& [name, mounting] : before) {
    if (!after.contains(name)) comparison.add_removed(name);
  }
  return comparison;
}

void NoteMovements(const v1::Calibration& active, v1::Calibration& result) {
  result.mutable_comparison()->set_from_version(active.version());
  *result.mutable_comparison() = Compare(active, result);
  const v1::Comparison& comparison = result.comparison();
  for (const v1::SensorShift& shift : comparison.shifts()) {
    if (shift.movement() == v1::MOVEMENT_STILL || shift.sigmas() <= thresholds::kSignificantSigmas)
      continue;
    if (active.sensors().at(shift.sensor()).imported() ||
        result.verdict() == v1::VERDICT_IMPORTED) {
      AddFinding(
          {.reason = "DIFFERS_FROM_IMPORT",
           .message = fmt::format(
               "'{}' is {} from where version {} has it. Either the imported pose is that far "
               "off, or the sensor has moved.",
               shift.sensor(), DistanceAndAngle(shift.distance_m(), shift.angle_deg()),
               active.version()),
           .sensor = shift.sensor(),
           .blocking = false},
          result);
      continue;
    }
    const std::string how_far = fmt::format(
        "{} since version {}, which is {:.0f} standard deviations",
        DistanceAndAngle(shift.distance_m(), shift.angle_deg()), active.version(), shift.sigmas());
    AddFinding(
        {.reason = "SENSOR_MOVED",
         .message =
             shift.movement() == v1::MOVEMENT_MOVED
                 ? fmt::format("'{}' has moved by {}. Unless it was remounted, check its bracket.",
                               shift.sensor(), how_far)
                 : fmt::format("'{}' has moved against '{}' by {}. Too few sensors tell which of "
                               "them stayed. Unless one was remounted, check both brackets.",
                               shift.sensor(), comparison.anchor(), how_far),
         .sensor = shift.sensor(),
         .blocking = false},
        result);
  }
}

}  // namespace boresight::server
