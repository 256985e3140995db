#include "server/api/resolve.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "server/api/checks.h"
#include "server/api/solvable.h"
#include "server/convert/tolerance.h"

namespace boresight::server {
namespace {

void AddSensors(const v1::Rig& rig, v1::JobSpec& spec) {
  std::set<std::string> captured;
  for (const v1::Shot& shot : spec.shots()) {
    for (const v1::Capture& capture : shot.captures()) captured.insert(capture.sensor());
  }
  for (const v1::Target& target : spec.targets())
    captured.insert(target.point_pairs().between().begin(), target.point_pairs().between().end());

  std::vector<std::string> known;
  for (const v1::Sensor& sensor : rig.sensors()) {
    known.push_back(sensor.name());
    if (captured.erase(sensor.name()) > 0) *spec.add_sensors() = sensor;
  }
  if (!captured.empty()) {
    RefuseInput(fmt::format(
        "The rig of vehicle {} has no sensor {}. Use its names ({}), or register it again.",
        base::Quoted(rig.vehicle()), base::Quoted(*captured.begin()), fmt::join(known, ", ")));
  }
}

void AddTargets(const v1::Station& station, Purpose purpose, v1::JobSpec& spec) {
  for (const v1::Target& target : station.targets()) {
    if (IsForEvaluation(target) != (purpose == Purpose::kEvaluation)) continue;
    if (HasNamed(spec.targets(), target.name())) {
      RefuseInput(
          fmt::format("Both the job and station {} have a target {}. Rename or remove the job's.",
                      base::Quoted(station.name()), base::Quoted(target.name())));
    }
    *spec.add_targets() = target;
  }
}

void AddDefaults(const v1::Rig& rig, v1::JobSpec& spec) {
  const std::string& reference = rig.reference().empty() ? rig.sensors(0).name() : rig.reference();
  const bool lists_none = spec.sensors().empty();
  if (lists_none) AddSensors(rig, spec);
  if (spec.reference().empty() && (lists_none || HasNamed(spec.sensors(), reference)))
    spec.set_reference(reference);
  v1::Tolerance tolerance = WithDefaults(rig.tolerance());
  tolerance.MergeFrom(spec.tolerance());
  *spec.mutable_tolerance() = tolerance;
  if (rig.has_body() && !spec.has_body() &&
      std::ranges::any_of(spec.targets(), &v1::Target::has_body_board))
    *spec.mutable_body() = rig.body();
}

}  // namespace

void CheckKeepsToRig(const v1::Rig& rig, const Caller& caller, const v1::JobSpec& spec) {
  if (!caller.IsVehicle()) return;
  const auto deny = [](const std::string& what) {
    throw base::Error(v1::ERROR_REASON_PERMISSION_DENIED,
                      what + ". That takes an operator's token, or a new registration.");
  };
  const v1::Tolerance widest = WithDefaults(rig.tolerance());
  const v1::Tolerance asked = WithDefaults(spec.tolerance());
  if (asked.translation_m() > widest.translation_m() ||
      asked.rotation_deg() > widest.rotation_deg())
    deny(fmt::format("The job's tolerance is wider than its rig's {:g} m and {:g} degrees",
                     widest.translation_m(), widest.rotation_deg()));
  for (const v1::Sensor& sensor : spec.sensors()) {
    if (!HasNamed(rig.sensors(), sensor.name()))
      deny("The job has a sensor " + base::Quoted(sensor.name()) + ", which its rig lacks");
  }
  for (const std::string& name : spec.retired()) {
    if (HasNamed(rig.sensors(), name))
      deny("The job retires " + base::Quoted(name) + ", which its rig has");
  }
}

void CheckShotCount(const v1::JobSpec& spec, const Limits& limits) {
  if (spec.shots_size() <= limits.shots) return;
  throw base::Error(v1::ERROR_REASON_LIMIT_EXCEEDED,
                    fmt::format("The job has {} shots, and the server takes at most {}. Send "
                                "fewer, or raise its --max-shots.",
                                spec.shots_size(), limits.shots));
}

v1::JobSpec Resolve(const Backend& backend, const Caller& caller, v1::JobSpec spec,
                    Purpose purpose) {
  caller.RequireVehicle(spec.vehicle());
  CheckShotCount(spec, backend.limits);
  CheckUploaded(spec, caller, backend.store);
  if (!spec.station().empty())
    AddTargets(backend.store.registry.GetStation(spec.station()), purpose, spec);
  const std::optional<v1::Rig> rig = backend.store.registry.FindRig(spec.vehicle());
  if (rig) {
    AddDefaults(*rig, spec);
    CheckKeepsToRig(*rig, caller, spec);
  }
  CheckSpec(spec, backend.store.blobs);
  if (!rig && spec.sensors().empty()) {
    RefuseInput(
        fmt::format("sensors: the job lists none, and vehicle {} has no registered rig. List them, "
                    "or register them.",
                    base::Quoted(spec.vehicle())));
  }
  return spec;
}

}  // namespace boresight::server
