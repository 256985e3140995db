#include "server/api/resolve.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "server/api/checks.h"
#include "server/worker/solver.h"

namespace boresight::server {
namespace {

[[noreturn]] void Refuse(const std::string& message) {
  throw base::Error(v1::ERROR_REASON_INVALID_INPUT, message);
}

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
    Refuse(fmt::format(
        "The rig of vehicle {} has no sensor {}. Use its names ({}), or register it again.",
        base::Quoted(rig.vehicle()), base::Quoted(*captured.begin()), fmt::join(known, ", ")));
  }
  if (spec.reference().empty())
    spec.set_reference(rig.reference().empty() ? known.front() : rig.reference());
}

void AddTargets(const v1::Station& station, Purpose purpose, v1::JobSpec& spec) {
  for (const v1::Target& target : station.targets()) {
    if (IsForEvaluation(target) != (purpose == Purpose::kEvaluation)) continue;
    if (std::ranges::count(spec.targets(), target.name(), &v1::Target::name) > 0) {
      Refuse(
          fmt::format("Both the job and station {} have a target {}. Rename or remove the job's.",
                      base::Quoted(station.name()), base::Quoted(target.name())));
    }
    *spec.add_targets() = target;
  }
}

// Otherwise a vehicle could approve its own doubtful result.
void ApplyTolerance(const v1::Tolerance& registered, const Caller& caller, v1::JobSpec& spec) {
  v1::Tolerance tolerance = WithDefaults(registered);
  const v1::Tolerance widest = tolerance;
  tolerance.MergeFrom(spec.tolerance());
  if (caller.IsVehicle() && (tolerance.translation_m() > widest.translation_m() ||
                             tolerance.rotation_deg() > widest.rotation_deg())) {
    throw base::Error(v1::ERROR_REASON_PERMISSION_DENIED,
                      fmt::format("The job's tolerance is wider than its rig's {:g} m and {:g} "
                                  "degrees, which takes an operator's token. Remove it.",
                                  widest.translation_m(), widest.rotation_deg()));
  }
  *spec.mutable_tolerance() = tolerance;
}

}  // namespace

v1::JobSpec Resolve(const Backend& backend, const Caller& caller, v1::JobSpec spec,
                    Purpose purpose) {
  caller.RequireVehicle(spec.vehicle());
  if (spec.shots_size() > backend.limits.shots) {
    throw base::Error(v1::ERROR_REASON_LIMIT_EXCEEDED,
                      fmt::format("The job has {} shots, and the server takes at most {}. Send "
                                  "fewer, or raise its --max-shots.",
                                  spec.shots_size(), backend.limits.shots));
  }
  CheckUploaded(spec, caller, backend.store);
  if (!spec.station().empty())
    AddTargets(backend.store.registry.GetStation(spec.station()), purpose, spec);
  const std::optional<v1::Rig> rig = backend.store.registry.FindRig(spec.vehicle());
  if (rig) {
    if (spec.sensors().empty()) AddSensors(*rig, spec);
    ApplyTolerance(rig->tolerance(), caller, spec);
    if (rig->has_body() && !spec.has_body() &&
        std::ranges::any_of(spec.targets(), &v1::Target::has_body_board))
      *spec.mutable_body() = rig->body();
  }
  CheckSpec(spec, backend.store.blobs);
  if (!rig && spec.sensors().empty()) {
    Refuse(
        fmt::format("sensors: the job lists none, and vehicle {} has no registered rig. List them, "
                    "or register them.",
                    base::Quoted(spec.vehicle())));
  }
  return spec;
}

}  // namespace boresight::server
