#include "server/store/fitted.h"

#include <google/protobuf/util/message_differencer.h>

#include <algorithm>
#include <map>

#include "server/store/activations.h"
#include "server/store/calibrations.h"
#include "server/store/evidence.h"
#include "server/store/query.h"

namespace boresight::server {
namespace {

using google::protobuf::util::MessageDifferencer;

// One word on a sensor, with the number of the first job that came with or after it.
struct Statement {
  int64_t since_job = 0;
  v1::Sensor sensor;
};

// The stated poses that meet a condition, and that no dismissal has undone. They run from
// the newest captures back, so that a rerun does not bring an old word to the front.
std::string StatedPosesSql(const char* condition) {
  return std::string(
             "SELECT vehicle, version, sensor, changed, min(job, last_captured) AS first, job FROM"
             " poses JOIN versions USING (vehicle, version) WHERE stated AND ") +
         condition +
         " AND coalesce((SELECT kind FROM activations WHERE vehicle = poses.vehicle AND version ="
         " poses.version ORDER BY number DESC LIMIT 1), 0) < 5 + changed"
         " ORDER BY last_captured DESC, job DESC";
}
static_assert(v1::ACTIVATION_KIND_WITHDRAWN == 5 && v1::ACTIVATION_KIND_REJECTED == 6);

// Intrinsics that were estimated are taken as numbers, and others as their job gave them.
v1::Sensor AsStated(const v1::Calibration& version, const std::string& name) {
  const auto& listed = version.provenance().spec().sensors();
  const auto found = std::ranges::find(listed, name, &v1::Sensor::name);
  const v1::SensorCalibration& solved = version.sensors().at(name);
  v1::Sensor sensor = found == listed.end() ? v1::Sensor() : LensOf(*found);
  if (solved.has_intrinsics() && (solved.intrinsics_estimated() || !HasStatedLens(sensor))) {
    sensor.Clear();
    *sensor.mutable_intrinsics() = solved.intrinsics();
  }
  sensor.set_serial(solved.serial());
  return sensor;
}

struct VersionStatement : Statement {
  bool estimated = false;
};

// A change that has never been active counts only for its own vehicle, which is `asking`.
std::optional<VersionStatement> NewestThatCounts(Connection& db, const std::string& asking,
                                                 Query&& rows) {
  std::map<std::string, std::vector<int>> in_force;  // By vehicle.
  while (rows.Next()) {
    const std::string vehicle = rows["vehicle"].getString();
    const int version = rows["version"].getInt();
    if (rows["changed"].getInt() == 0 || vehicle != asking) {
      if (!in_force.contains(vehicle)) in_force[vehicle] = ReadActivationStack(db, vehicle);
      const std::vector<int>& stack = in_force[vehicle];
      if (std::ranges::count(stack, version) == 0 || version > stack.back()) continue;
    }
    const v1::Calibration stored = ReadCalibration(db, vehicle, version);
    const std::string name = rows["sensor"].getString();
    // A rerun says nothing that its first job had not said.
    const int64_t job = rows[stored.provenance().rerun_of().empty() ? "job" : "first"].getInt64();
    return VersionStatement{{job, AsStated(stored, name)},
                            stored.sensors().at(name).intrinsics_estimated()};
  }
  return std::nullopt;
}

std::optional<VersionStatement> NewestOfSensor(Connection& db, const std::string& vehicle,
                                               const std::string& sensor) {
  auto newest = NewestThatCounts(
      db, vehicle, Query(db, StatedPosesSql("vehicle = ? AND sensor = ?"), vehicle, sensor));
  Query row(db, "SELECT job, statement FROM unsolved_changes WHERE vehicle = ? AND sensor = ?",
            vehicle, sensor);
  if (row.Next() && (!newest || row["job"].getInt64() > newest->since_job))
    return VersionStatement{{row["job"].getInt64(), row.Parse<v1::Sensor>("statement")}};
  return newest;
}

// A unit is on one vehicle at a time. So once `vehicle` has it, which is from the job `fitted_job`
// on, what other vehicles say of that serial number is not about its camera.
std::optional<Statement> NewestOfUnit(Connection& db, const std::string& serial,
                                      const std::string& vehicle, int64_t fitted_job) {
  if (serial.empty()) return std::nullopt;
  std::optional<Statement> newest =
      NewestThatCounts(db, vehicle,
                       Query(db, StatedPosesSql("serial = ? AND (vehicle = ? OR job < ?)"), serial,
                             vehicle, fitted_job));
  Query row(db, "SELECT unit, since_job FROM units WHERE serial = ?", serial);
  if (row.Next() && (!newest || row["since_job"].getInt64() > newest->since_job))
    newest = {row["since_job"].getInt64(), row.Parse<v1::Unit>("unit").camera()};
  return newest && HasStatedLens(newest->sensor) ? newest : std::nullopt;
}

bool HasSameIntrinsics(const v1::Calibration& a, const v1::Calibration& b,
                       const std::string& name) {
  return a.sensors().contains(name) &&
         MessageDifferencer::Equals(a.sensors().at(name).intrinsics(),
                                    b.sensors().at(name).intrinsics());
}

// Goes through the declared changes of one camera, newest first. Zero if the lens is not an old
// one.
int FindVersionWithOldLens(Connection& db, const v1::Calibration& result, const std::string& name) {
  const std::string& vehicle = result.vehicle();
  const auto has_that_lens = [&](int version) {
    return version != 0 && HasSameIntrinsics(ReadCalibration(db, vehicle, version), result, name);
  };
  Query change(db, StatedPosesSql("changed AND vehicle = ? AND sensor = ?"), vehicle, name);
  bool more = change.Next();
  if (Query unsolved(db, "SELECT * FROM unsolved_changes WHERE vehicle = ? AND sensor = ?", vehicle,
                     name);
      unsolved.Next() && (!more || unsolved["job"].getInt64() > change["job"].getInt64())) {
    if (IsSameLens(unsolved.Parse<v1::Sensor>("statement"), AsStated(result, name))) return 0;
    if (has_that_lens(unsolved["replaced"].getInt())) return unsolved["replaced"].getInt();
  }
  for (; more; more = change.Next()) {
    const v1::Calibration changed = ReadCalibration(db, vehicle, change["version"].getInt());
    if (HasSameIntrinsics(changed, result, name)) break;
    if (has_that_lens(changed.comparison().from_version()))
      return changed.comparison().from_version();
  }
  return 0;
}

}  // namespace

v1::Sensor LensOf(const v1::Sensor& sensor) {
  v1::Sensor lens;
  SetLens(sensor, lens);
  return lens;
}

void SetLens(const v1::Sensor& from, v1::Sensor& to) {
  to.clear_lens();
  if (from.has_intrinsics()) *to.mutable_intrinsics() = from.intrinsics();
  if (from.has_intrinsics_file()) *to.mutable_intrinsics_file() = from.intrinsics_file();
  to.set_intrinsics_camera(from.intrinsics_camera());
  to.set_rectified(from.rectified());
}

bool IsSameLens(const v1::Sensor& a, const v1::Sensor& b) {
  const auto essence = [](const v1::Sensor& sensor) {
    v1::Sensor lens = LensOf(sensor);
    // A file's name is only what messages call it.
    if (lens.has_intrinsics_file()) lens.mutable_intrinsics_file()->clear_name();
    return lens;
  };
  return MessageDifferencer::Equals(essence(a), essence(b));
}

bool HasStatedLens(const v1::Sensor& sensor) {
  const v1::Intrinsics& lens = sensor.intrinsics();
  return sensor.has_intrinsics_file() || lens.fx() != 0 || lens.cx() != 0 ||
         !lens.distortion().empty();
}

std::optional<v1::Sensor> FindUnitLens(Connection& db, const std::string& serial) {
  const std::optional<Statement> unit = NewestOfUnit(db, serial, "", NextJobNumber(db));
  return unit ? std::optional(LensOf(unit->sensor)) : std::nullopt;
}

void Refit(Connection& db, const std::string& vehicle, bool is_shared, v1::Sensor& sensor) {
  const int64_t registered =
      Query(db, "SELECT since_job FROM rig_sensors WHERE vehicle = ? AND sensor = ?", vehicle,
            sensor.name())
          .Number();
  int64_t lens_since_job = is_shared || !HasStatedLens(sensor) ? 0 : registered;
  const auto own = NewestOfSensor(db, vehicle, sensor.name());
  if (own && own->since_job >= registered) {
    if (!own->sensor.serial().empty()) sensor.set_serial(own->sensor.serial());
    // A rig that leaves a lens to be estimated has it estimated at every visit.
    if (HasStatedLens(own->sensor) && (HasStatedLens(sensor) || !own->estimated)) {
      SetLens(own->sensor, sensor);
      lens_since_job = own->since_job + 1;
    }
  }
  if (sensor.kind() != v1::SENSOR_KIND_CAMERA) return;
  const int64_t fitted_job = std::max(registered, own ? own->since_job : 0);
  if (const auto unit = NewestOfUnit(db, sensor.serial(), vehicle, fitted_job);
      unit && unit->since_job >= lens_since_job)
    SetLens(unit->sensor, sensor);
}

void RecordUnsolvedChanges(Connection& db, int64_t job, const v1::JobSpec& spec) {
  const std::string& vehicle = spec.vehicle();
  const int active = ReadActiveVersion(db, vehicle);
  const StoredPoses poses = ReadPoses(db, vehicle, active);
  for (const v1::Sensor& sensor : spec.sensors()) {
    const std::string& name = sensor.name();
    if (std::ranges::count(spec.changed(), name) == 0 || !poses.contains(name) ||
        poses.at(name).captured > job)
      continue;
    const v1::Sensor before = AsStated(ReadCalibration(db, vehicle, poses.at(name).origin), name);
    if (before.serial().empty() || sensor.serial().empty()
            ? !HasStatedLens(sensor) || IsSameLens(before, sensor)
            : before.serial() == sensor.serial())
      continue;
    Query(db, "INSERT OR REPLACE INTO unsolved_changes VALUES (?, ?, ?, ?, ?)", vehicle, name, job,
          active, sensor)
        .Run();
    RecordReplacement(db, vehicle, name, job);
  }
}

std::map<std::string, int> FindReplacedLenses(Connection& db, const v1::Calibration& result) {
  std::map<std::string, int> versions;
  for (const auto& [name, sensor] : result.sensors()) {
    if (sensor.has_carried_from() || !sensor.has_intrinsics() ||
        std::ranges::count(result.provenance().spec().changed(), name) > 0)
      continue;
    if (const int version = FindVersionWithOldLens(db, result, name)) versions[name] = version;
  }
  return versions;
}

}  // namespace boresight::server
