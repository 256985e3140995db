#include "server/store/evidence.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <map>

#include "server/store/calibrations.h"
#include "server/store/query.h"

namespace boresight::server {
namespace {

// Where one sensor's pose in a version comes from.
struct Measurement {
  int version = 0;
  int64_t time_us = 0;
};

std::map<std::string, Measurement> MeasurementsOf(Connection& db, const v1::Calibration& version) {
  std::map<int, int64_t> times_us = {{version.version(), CaptureTimeUs(version)}};
  std::map<std::string, Measurement> measurements;
  for (const auto& [name, sensor] : version.sensors()) {
    const int origin = OriginOf(version, name);
    if (!times_us.contains(origin))
      times_us[origin] = CaptureTimeUs(ReadCalibration(db, version.vehicle(), origin));
    measurements[name] = {origin, times_us[origin]};
  }
  return measurements;
}

SensorNames ComparedSensors(const v1::Calibration& result) {
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) names.insert(shift.sensor());
  return names;
}

// When the reference has moved, every other sensor is out of tolerance against it. So the
// comparison has the first word on which are to blame.
SensorNames RefutedSensors(const v1::Calibration& check) {
  SensorNames names = MovedSensors(check);
  const bool explained = !names.empty();
  for (const v1::Finding& finding : check.findings()) {
    const std::string& reason = finding.reason();
    if (finding.blocking() && (reason == "INTRINSICS_MISMATCH" || reason == "RANGE_OFFSET" ||
                               (reason == "OUT_OF_TOLERANCE" && !explained)))
      names.insert(finding.sensor());
  }
  names.erase("");
  return names.empty() ? ComparedSensors(check) : names;
}

// As for a check, a result that is itself in doubt shows nothing, though an imprecise one may.
SensorNames ContradictedSensors(const v1::Calibration& result) {
  if (std::ranges::any_of(result.findings(), [](const v1::Finding& finding) {
        return finding.blocking() && finding.reason() != "TOO_UNCERTAIN" &&
               finding.reason() != "SENSOR_MOVED";
      }))
    return {};
  const v1::Tolerance& tolerance = result.provenance().spec().tolerance();
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    if (shift.movement() == v1::MOVEMENT_STILL ||
        (shift.distance_m() <= tolerance.translation_m() &&
         shift.angle_deg() <= tolerance.rotation_deg()))
      continue;
    names.insert(shift.sensor());
    if (shift.movement() == v1::MOVEMENT_UNSURE) names.insert(result.comparison().anchor());
  }
  return names;
}

void Record(Connection& db, const v1::Calibration& result, const SensorNames& sensors,
            const std::string& column) {
  if (sensors.empty()) return;
  const int64_t time_us = CaptureTimeUs(result);
  const v1::Calibration compared =
      ReadCalibration(db, result.vehicle(), result.comparison().from_version());
  for (const auto& [name, measured] : MeasurementsOf(db, compared)) {
    if (!sensors.contains(name) || time_us <= measured.time_us) continue;
    Query(db,
          "INSERT INTO evidence (vehicle, sensor, version, " + column +
              ") VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET " + column + " = max(" + column +
              ", ?4)",
          result.vehicle(), name, measured.version, time_us)
        .Run();
  }
}

}  // namespace

int64_t CaptureTimeUs(const v1::Calibration& result) {
  const v1::Provenance& provenance = result.provenance();
  return google::protobuf::util::TimeUtil::TimestampToMicroseconds(
      provenance.has_submit_time() ? provenance.submit_time() : provenance.create_time());
}

SensorNames MovedSensors(const v1::Calibration& result) {
  SensorNames names;
  for (const v1::SensorShift& shift : result.comparison().shifts()) {
    if (shift.movement() != v1::MOVEMENT_STILL) names.insert(shift.sensor());
  }
  return names;
}

void RecordEvidence(Connection& db, const v1::Calibration& result) {
  if (result.check() == v1::CHECK_OUTCOME_RIGHT)
    Record(db, result, ComparedSensors(result), "confirmed_us");
  if (result.check() == v1::CHECK_OUTCOME_WRONG)
    Record(db, result, RefutedSensors(result), "refuted_us");
  if (result.has_version()) Record(db, result, ContradictedSensors(result), "contradicted_us");
}

Evidence ReadEvidence(Connection& db, const v1::Calibration& version) {
  Evidence evidence;
  for (const auto& [name, measured] : MeasurementsOf(db, version)) {
    Query row(db,
              "SELECT max(max(refuted_us, contradicted_us)) AS against_any,"
              " max(refuted_us) FILTER (WHERE version = ?3) AS refuted,"
              " max(confirmed_us) FILTER (WHERE version = ?3) AS confirmed"
              " FROM evidence WHERE vehicle = ?1 AND sensor = ?2",
              version.vehicle(), name, measured.version);
    row.Next();
    const int64_t confirmed_us = row["confirmed"].getInt64();
    // A pose that one check has refuted is not restored by another.
    if (row["refuted"].getInt64() > 0 ||
        row["against_any"].getInt64() > std::max(measured.time_us, confirmed_us)) {
      evidence.wrong.insert(name);
    } else if (confirmed_us > 0) {
      evidence.confirmed.insert(name);
    }
  }
  return evidence;
}

}  // namespace boresight::server
