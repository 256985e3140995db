#include "server/store/evidence.h"

#include <fmt/core.h>

#include <algorithm>

#include "boresight/v1/calibration_service.pb.h"
#include "server/history/compare.h"
#include "server/store/calibrations.h"
#include "server/store/poses.h"
#include "server/store/query.h"

namespace boresight::server {
namespace {

SensorNames ComparedSensors(const v1::Calibration& result) {
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) names.insert(shift.sensor());
  return names;
}

// The reasons of its blocking findings.
std::set<std::string> Objections(const v1::Calibration& result) {
  std::set<std::string> reasons;
  for (const v1::Finding& finding : result.findings()) {
    if (finding.blocking()) reasons.insert(finding.reason());
  }
  return reasons;
}

// Release 0.1.0 stored a suspicion only in these words.
bool IsSuspicion(const v1::Finding& finding) {
  return finding.suspected() ||
         finding.message().find("' lean towards focal lengths ") != std::string::npos;
}

// Captures may fit a version that is refuted all the same, and then the check is undecided.
bool Confirms(const v1::Calibration& check) {
  return check.check() == v1::CHECK_OUTCOME_RIGHT ||
         (check.check() == v1::CHECK_OUTCOME_UNDECIDED &&
          Objections(check) == std::set<std::string>{"REFUTED"});
}

// When the reference has moved, every other sensor is out of tolerance against it. So the
// comparison has the first word on which are to blame.
SensorNames RefutedSensors(const v1::Calibration& check) {
  if (check.check() != v1::CHECK_OUTCOME_WRONG) return {};
  SensorNames names = MovedSensors(check);
  const bool explained = !names.empty();
  bool lens_is_wrong = false;
  for (const v1::Finding& finding : check.findings()) {
    const std::string& reason = finding.reason();
    if (!finding.blocking() || IsSuspicion(finding)) continue;
    lens_is_wrong |= reason == "INTRINSICS_MISMATCH";
    if (reason == "INTRINSICS_MISMATCH" || reason == "RANGE_OFFSET" ||
        (reason == "OUT_OF_TOLERANCE" && !explained))
      names.insert(finding.sensor());
  }
  // Release 0.1.0 called a check wrong for a lens that it only suspected.
  if (!lens_is_wrong && Objections(check).contains("INTRINSICS_MISMATCH")) return {};
  names.erase("");
  return names.empty() ? ComparedSensors(check) : names;
}

// As for a check, a result that is itself in doubt shows nothing, though an imprecise one may.
SensorNames ContradictedSensors(const v1::Calibration& result) {
  std::set<std::string> doubts = Objections(result);
  for (const char* reason : {"TOO_UNCERTAIN", "SENSOR_MOVED", "REFUTED", "CARRIED_UNCHECKED"})
    doubts.erase(reason);
  if (!doubts.empty()) return {};
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    const auto found = result.sensors().find(shift.sensor());
    if (found == result.sensors().end()) continue;
    // A pose with wide errors, such as an imported one, may be wrong and yet count as still.
    const double doubt = shift.movement() == v1::MOVEMENT_STILL ? 2 : 0;
    if (IsWithinTolerance(shift, result, doubt * found->second.translation_95_m(),
                          doubt * found->second.rotation_95_deg()))
      continue;
    names.insert(shift.sensor());
    if (shift.movement() == v1::MOVEMENT_UNSURE) names.insert(result.comparison().anchor());
  }
  return names;
}

// That a sensor is another unit is the job's own word, which needs no sound solution.
SensorNames ReplacedSensors(const v1::Calibration& result, const StoredPoses& compared) {
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    const std::string& name = shift.sensor();
    if (std::ranges::count(result.provenance().spec().changed(), name) == 0 ||
        !compared.contains(name))
      continue;
    const std::string& before = compared.at(name).serial;
    const std::string& after = result.sensors().at(name).serial();
    if (before.empty() || after.empty() ? shift.intrinsics_changed() : before != after)
      names.insert(name);
  }
  return names;
}

void RaiseForSensor(Connection& db, const std::string& vehicle, const std::string& sensor,
                    const char* column, int64_t age) {
  Query(db,
        fmt::format("INSERT INTO sensor_evidence (vehicle, sensor, {0}) VALUES (?1, ?2, ?3)"
                    " ON CONFLICT DO UPDATE SET {0} = max({0}, ?3)",
                    column),
        vehicle, sensor, age)
      .Run();
}

void RaiseForPose(Connection& db, const std::string& vehicle, const std::string& sensor,
                  const StoredPose& pose, const char* column, int64_t age) {
  Query(db,
        fmt::format("INSERT INTO pose_evidence (vehicle, sensor, version, {0}) VALUES (?1, ?2, ?3,"
                    " ?4) ON CONFLICT DO UPDATE SET {0} = max({0}, ?4)",
                    column),
        vehicle, sensor, pose.origin, age)
      .Run();
}

// An imported pose has no captures of its own, so any may speak of it.
bool IsLater(int64_t age, const StoredPose& pose) { return pose.imported || age > pose.captured; }

// The age of the captures that speak against a pose, or zero if none is later than it. Whereas only
// captures that are all new can vouch for a pose, one new capture is enough to doubt it.
int64_t AgeAgainst(const AgeRange& range, const StoredPose& pose) {
  return IsLater(range.first, pose) ? range.first : IsLater(range.last, pose) ? range.last : 0;
}

// A check of some sensors shows how they sit against each other. It speaks for the version only if
// one of them is already sound, or if none of the version's is.
bool ReachesSoundPoses(const SensorNames& compared, const StoredPoses& poses) {
  bool any_sound = false;
  for (const auto& [name, pose] : poses) {
    if (pose.IsSound() && compared.contains(name)) return true;
    any_sound |= pose.IsSound();
  }
  return !any_sound;
}

// The version with the latest pose of that sensor that is later than `age`, of those that passed,
// were confirmed or were made active, and that are not dismissed. Zero for none.
int FindLaterVersion(Connection& db, const std::string& vehicle, const std::string& sensor,
                     int64_t age) {
  return static_cast<int>(
      Query(db,
            "SELECT version FROM (SELECT p.version, verdict = ?4 OR confirmed > 0 AS passed,"
            " max(captured, coalesce(confirmed, 0)) AS age, (SELECT kind FROM activations WHERE"
            " vehicle = ?1 AND version = p.version ORDER BY number DESC LIMIT 1) AS decision"
            " FROM poses AS p JOIN versions USING (vehicle, version) LEFT JOIN pose_evidence AS e"
            " ON e.vehicle = ?1 AND e.sensor = ?2 AND e.version = origin"
            " WHERE p.vehicle = ?1 AND p.sensor = ?2 AND coalesce(refuted, 0) = 0)"
            " WHERE age > ?3 AND iif(decision IS NULL, passed, decision NOT IN (?5, ?6))"
            " ORDER BY age DESC, version DESC LIMIT 1",
            vehicle, sensor, age, v1::VERDICT_PASS, v1::ACTIVATION_KIND_WITHDRAWN,
            v1::ACTIVATION_KIND_REJECTED)
          .Number());
}

}  // namespace

int64_t FirstJobSinceWithdrawal(Connection& db, const std::string& vehicle) {
  return Query(db, "SELECT max(next_job) FROM activations WHERE vehicle = ? AND kind = ?", vehicle,
               v1::ACTIVATION_KIND_WITHDRAWN)
      .Number();
}

SensorNames MovedSensors(const v1::Calibration& result) {
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    if (shift.movement() != v1::MOVEMENT_STILL) names.insert(shift.sensor());
  }
  return names;
}

void RecordEvidence(Connection& db, const v1::Calibration& result, const CaptureAges& ages) {
  if (result.verdict() == v1::VERDICT_IMPORTED) return;
  const std::string& vehicle = result.vehicle();
  const StoredPoses poses = ReadPoses(db, vehicle, result.comparison().from_version());
  const SensorNames compared = ComparedSensors(result);
  const bool is_check = !result.has_version();
  SensorNames blamed = is_check ? RefutedSensors(result) : ContradictedSensors(result);
  blamed.merge(ReplacedSensors(result, poses));
  // If the blamed sensors have only old captures, the change is in those that have new ones.
  if (!blamed.empty() && std::ranges::none_of(poses, [&](const auto& entry) {
        return blamed.contains(entry.first) && AgeAgainst(ages.Of(entry.first), entry.second) > 0;
      }))
    blamed = compared;
  const bool confirms = Confirms(result) && ReachesSoundPoses(compared, poses) &&
                        ages.all.first >= FirstJobSinceWithdrawal(db, vehicle);
  for (const auto& [name, pose] : poses) {
    if (confirms && compared.contains(name) && IsLater(ages.Of(name).first, pose))
      RaiseForPose(db, vehicle, name, pose, "confirmed", ages.Of(name).first);
    const int64_t age = blamed.contains(name) ? AgeAgainst(ages.Of(name), pose) : 0;
    if (age == 0) continue;
    if (is_check) RaiseForPose(db, vehicle, name, pose, "refuted", age);
    RaiseForSensor(db, vehicle, name, "against", age);
  }
}

std::map<std::string, int64_t> FindDisputes(Connection& db, const v1::Calibration& version,
                                            const StoredPoses& poses) {
  std::set<int> later_versions;
  for (const auto& [name, pose] : poses)
    later_versions.insert(FindLaterVersion(db, version.vehicle(), name, pose.Age()));
  later_versions.erase(0);

  std::map<std::string, int64_t> disputes;
  for (const int number : later_versions) {
    v1::Calibration later = ReadCalibration(db, version.vehicle(), number);
    const StoredPoses later_poses = ReadPoses(db, version.vehicle(), number);
    *later.mutable_comparison() = Compare(version, later);
    later.clear_findings();
    for (const std::string& name : ContradictedSensors(later)) {
      const StoredPose& pose = later_poses.at(name);
      if (!pose.IsWrong() && pose.Age() > poses.at(name).Age())
        disputes[name] = std::max(disputes[name], pose.Age());
    }
  }
  return disputes;
}

void RecordDisputes(Connection& db, const v1::Calibration& version) {
  const StoredPoses poses = ReadPoses(db, version.vehicle(), version.version());
  for (const auto& [name, age] : FindDisputes(db, version, poses))
    RaiseForPose(db, version.vehicle(), name, poses.at(name), "disputed", age);
}

void RecordWrongLens(Connection& db, const v1::Calibration& version, const std::string& sensor,
                     const CaptureAges& ages) {
  RaiseForPose(db, version.vehicle(), sensor, {.origin = version.version()}, "refuted", ages.job);
  Query(db, "UPDATE poses SET stated = 0 WHERE vehicle = ? AND version = ? AND sensor = ?",
        version.vehicle(), version.version(), sensor)
      .Run();
}

void RecordMovements(Connection& db, const v1::Calibration& result, const CaptureAges& ages) {
  if (result.verdict() == v1::VERDICT_IMPORTED) return;
  const StoredPoses poses = ReadPoses(db, result.vehicle(), result.comparison().from_version());
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    const std::string& name = shift.sensor();
    if (!poses.contains(name)) continue;
    const StoredPose& pose = poses.at(name);
    if (shift.movement() != v1::MOVEMENT_STILL &&
        std::ranges::count(result.provenance().spec().changed(), name) == 0) {
      // A sensor that is not where an unchecked import has it need not have moved.
      if (!pose.IsUnchecked())
        RaiseForSensor(db, result.vehicle(), name, "moved", AgeAgainst(ages.Of(name), pose));
    } else if ((result.has_version() || Confirms(result)) && IsLater(ages.Of(name).first, pose)) {
      RaiseForSensor(db, result.vehicle(), name, "stayed", ages.Of(name).first);
    }
  }
}

void RecordReplacement(Connection& db, const std::string& vehicle, const std::string& sensor,
                       int64_t job) {
  RaiseForSensor(db, vehicle, sensor, "against", job);
}

SensorNames ReadLooseSensors(Connection& db, const std::string& vehicle) {
  SensorNames names;
  for (Query row(db,
                 "SELECT sensor FROM sensor_evidence WHERE vehicle = ? AND moved > 0"
                 " AND moved >= stayed",
                 vehicle);
       row.Next();)
    names.insert(row["sensor"].getString());
  return names;
}

}  // namespace boresight::server
