#include "server/store/poses.h"

#include <algorithm>

#include "server/store/query.h"

namespace boresight::server {
namespace {

// An import, or a result from old captures, that agrees with a sound pose is as recent as that.
// Only checks from before its own job count, so that the order of recording does not matter.
void InheritAges(const StoredPoses& compared, const v1::Calibration& result, int64_t job,
                 StoredPoses& poses) {
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    const auto before = compared.find(shift.sensor());
    const auto after = poses.find(shift.sensor());
    if (before == compared.end() || after == poses.end() || before->second.IsWrong() ||
        shift.movement() != v1::MOVEMENT_STILL || shift.intrinsics_changed() ||
        !IsWithinTolerance(shift, result))
      continue;
    const int64_t confirmed = before->second.confirmed < job ? before->second.confirmed : 0;
    after->second.captured = std::max({after->second.captured, before->second.captured, confirmed});
  }
}

// A job for some of the sensors is joined to the rest through those that it found still. If they
// are all refuted they may have moved together, and then the new poses are as wrong as the old.
bool IsJoinedAtWrongPoses(const StoredPoses& compared, const v1::Calibration& result) {
  const auto is_wrong = [&](const std::string& name) {
    return compared.contains(name) && compared.at(name).IsWrong();
  };
  return std::ranges::any_of(result.sensors(),
                             [](const auto& entry) { return entry.second.has_carried_from(); }) &&
         is_wrong(result.comparison().anchor()) &&
         std::ranges::all_of(result.comparison().shifts(), [&](const v1::SensorShift& shift) {
           return shift.movement() != v1::MOVEMENT_STILL || is_wrong(shift.sensor());
         });
}

}  // namespace

bool IsWithinTolerance(const v1::SensorShift& shift, const v1::Calibration& result, double slack_m,
                       double slack_deg) {
  const auto sensor = result.sensors().find(shift.sensor());
  const v1::Tolerance& tolerance =
      sensor != result.sensors().end() && sensor->second.has_tolerance()
          ? sensor->second.tolerance()
          : result.provenance().spec().tolerance();
  return shift.distance_m() <= tolerance.translation_m() + slack_m &&
         shift.angle_deg() <= tolerance.rotation_deg() + slack_deg;
}

StoredPoses ReadPoses(Connection& db, const std::string& vehicle, int version) {
  StoredPoses poses;
  for (Query row(db,
                 "SELECT p.*, confirmed, refuted, max(coalesce(against, 0), coalesce(disputed, 0))"
                 " AS against FROM poses AS p"
                 " LEFT JOIN sensor_evidence USING (vehicle, sensor) LEFT JOIN pose_evidence AS e"
                 " ON e.vehicle = p.vehicle AND e.sensor = p.sensor AND e.version = p.origin"
                 " WHERE p.vehicle = ? AND p.version = ?",
                 vehicle, version);
       row.Next();) {
    poses[row["sensor"].getString()] = {
        row["origin"].getInt(),      row["captured"].getInt64(),   row["imported"].getInt() != 0,
        row["serial"].getString(),   row["changed"].getInt() != 0, row["stated"].getInt() != 0,
        row["confirmed"].getInt64(), row["refuted"].getInt64(),    row["against"].getInt64()};
  }
  return poses;
}

StoredPoses PosesOf(Connection& db, const v1::Calibration& result, const CaptureAges& ages) {
  const v1::JobSpec& spec = result.provenance().spec();
  // A rerun states what its first job did.
  Query sent(
      db, "SELECT coalesce(sent_spec, spec) AS sent FROM job_documents WHERE job_id = ?",
      result.provenance().rerun_of().empty() ? result.job_id() : result.provenance().rerun_of());
  const v1::JobSpec asked = sent.Next() ? sent.Parse<v1::JobSpec>("sent") : spec;
  const StoredPoses compared = ReadPoses(db, result.vehicle(), result.comparison().from_version());
  const bool misplaced = IsJoinedAtWrongPoses(compared, result);
  StoredPoses poses;
  for (const auto& [name, sensor] : result.sensors()) {
    StoredPose& pose = poses[name];
    if (sensor.has_carried_from()) {
      pose = ReadPoses(db, result.vehicle(), sensor.carried_from().version())[name];
      pose.changed = pose.stated = false;
      continue;
    }
    const auto listed = std::ranges::find(asked.sensors(), name, &v1::Sensor::name);
    pose.origin = result.version();
    pose.captured = sensor.imported() || misplaced ? 0 : ages.Of(name).first;
    pose.imported = sensor.imported();
    pose.serial = sensor.serial();
    pose.changed = std::ranges::count(spec.changed(), name) > 0;
    pose.stated = pose.changed || spec.units().contains(name) ||
                  (listed != asked.sensors().end() &&
                   (listed->lens_case() != v1::Sensor::LENS_NOT_SET ||
                    sensor.intrinsics_estimated() || !listed->serial().empty()));
    pose.against = Query(db, "SELECT against FROM sensor_evidence WHERE vehicle = ? AND sensor = ?",
                         result.vehicle(), name)
                       .Number();
  }
  InheritAges(compared, result, ages.job, poses);
  return poses;
}

void RecordPoses(Connection& db, const v1::Calibration& version, const CaptureAges& ages) {
  Query(db,
        "INSERT INTO versions (vehicle, version, verdict, job, last_captured)"
        " VALUES (?, ?, ?, ?, ?)",
        version.vehicle(), version.version(), version.verdict(), ages.job, ages.all.last)
      .Run();
  for (const auto& [name, pose] : PosesOf(db, version, ages)) {
    Query(db, "INSERT INTO poses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", version.vehicle(),
          version.version(), name, pose.origin, pose.captured, pose.imported, pose.serial,
          pose.changed, pose.stated)
        .Run();
  }
}

}  // namespace boresight::server
