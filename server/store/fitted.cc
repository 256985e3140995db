#include "server/store/fitted.h"

#include <algorithm>
#include <map>

#include "server/store/activations.h"
#include "server/store/calibrations.h"
#include "server/store/query.h"

namespace boresight::server {
namespace {

// One word on a sensor, with the number of the first job that came with or after it.
struct Statement {
  int64_t since_job = 0;
  v1::Sensor sensor;
};

// The stated poses that meet a condition, and whose versions have not been dismissed. They run from
// the newest captures back, so that a rerun does not bring an old word to the front.
std::string StatedPosesSql(const char* condition) {
  return std::string(
             "SELECT vehicle, version, sensor, changed, min(job, last_captured) AS first, job FROM"
             " poses JOIN versions USING (vehicle, version) WHERE stated AND ") +
         condition +
         " AND coalesce((SELECT kind FROM activations WHERE vehicle = poses.vehicle AND version ="
         " poses.version ORDER BY number DESC LIMIT 1), 0) < 5"
         " ORDER BY last_captured DESC, job DESC";
}
static_assert(v1::ACTIVATION_KIND_WITHDRAWN == 5 && v1::ACTIVATION_KIND_REJECTED == 6);

// Intrinsics that were estimated are taken as numbers, and others as their job gave them.
v1::Sensor AsStated(const v1::Calibration& version, const std::string& name) {
  const auto& listed = version.provenance().spec().sensors();
  const auto found = std::ranges::find(listed, name, &v1::Sensor::name);
  const v1::SensorCalibration& solved = version.sensors().at(name);
  v1::Sensor sensor = found == listed.end() ? v1::Sensor() : LensOf(*found);
  if (solved.has_intrinsics() && !HasStatedLens(sensor))
    *sensor.mutable_intrinsics() = solved.intrinsics();
  sensor.set_serial(solved.serial());
  return sensor;
}

struct VersionStatement : Statement {
  bool estimated = false;
};

std::optional<VersionStatement> NewestThatCounts(Connection& db, Query&& rows) {
  std::map<std::string, std::vector<int>> in_force;  // By vehicle.
  while (rows.Next()) {
    const std::string vehicle = rows["vehicle"].getString();
    const int version = rows["version"].getInt();
    if (rows["changed"].getInt() == 0) {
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

std::optional<Statement> NewestOfUnit(Connection& db, const std::string& serial) {
  if (serial.empty()) return std::nullopt;
  std::optional<Statement> newest =
      NewestThatCounts(db, Query(db, StatedPosesSql("serial = ?"), serial));
  Query row(db, "SELECT unit, since_job FROM units WHERE serial = ?", serial);
  if (row.Next() && (!newest || row["since_job"].getInt64() > newest->since_job))
    newest = {row["since_job"].getInt64(), row.Parse<v1::Unit>("unit").camera()};
  return newest && HasStatedLens(newest->sensor) ? newest : std::nullopt;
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

bool HasStatedLens(const v1::Sensor& sensor) {
  const v1::Intrinsics& lens = sensor.intrinsics();
  return sensor.has_intrinsics_file() || lens.fx() != 0 || lens.cx() != 0 ||
         !lens.distortion().empty();
}

std::optional<v1::Sensor> FindUnitLens(Connection& db, const std::string& serial) {
  const std::optional<Statement> unit = NewestOfUnit(db, serial);
  return unit ? std::optional(LensOf(unit->sensor)) : std::nullopt;
}

void Refit(Connection& db, const std::string& vehicle, bool is_shared, v1::Sensor& sensor) {
  const int64_t registered =
      Query(db, "SELECT since_job FROM rig_sensors WHERE vehicle = ? AND sensor = ?", vehicle,
            sensor.name())
          .Number();
  int64_t lens_since_job = is_shared || !HasStatedLens(sensor) ? 0 : registered;
  const auto own = NewestThatCounts(
      db, Query(db, StatedPosesSql("vehicle = ? AND sensor = ?"), vehicle, sensor.name()));
  if (own && own->since_job >= registered) {
    if (!own->sensor.serial().empty()) sensor.set_serial(own->sensor.serial());
    // A rig that leaves a lens to be estimated has it estimated at every visit.
    if (HasStatedLens(own->sensor) && (HasStatedLens(sensor) || !own->estimated)) {
      SetLens(own->sensor, sensor);
      lens_since_job = own->since_job + 1;
    }
  }
  if (sensor.kind() != v1::SENSOR_KIND_CAMERA) return;
  if (const auto unit = NewestOfUnit(db, sensor.serial());
      unit && unit->since_job >= lens_since_job)
    SetLens(unit->sensor, sensor);
}

std::vector<int> ReadDeclaredChanges(Connection& db, const std::string& vehicle,
                                     const std::string& sensor) {
  std::vector<int> versions;
  for (Query row(db, StatedPosesSql("changed AND vehicle = ? AND sensor = ?"), vehicle, sensor);
       row.Next();)
    versions.push_back(row["version"].getInt());
  return versions;
}

}  // namespace boresight::server
