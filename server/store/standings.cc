#include "server/store/standings.h"

#include <google/protobuf/util/time_util.h>

#include <vector>

#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/fleet_service.pb.h"
#include "boresight/v1/job.pb.h"
#include "server/store/calibrations.h"
#include "server/store/evidence.h"
#include "server/store/rows.h"

namespace boresight::server {
namespace {

// As migration 3 has it: after every reason for attention.
constexpr int kNoUrgency = 99;

// Empty for version zero.
v1::Calibration ReadVersion(Connection& db, const std::string& vehicle, int version) {
  return FindCalibration(db, vehicle, version).value_or(v1::Calibration());
}

// Empty when no job has succeeded.
v1::Calibration ReadLatestResult(Connection& db, const std::string& vehicle) {
  Query row(db,
            "SELECT result FROM jobs INDEXED BY jobs_by_vehicle JOIN job_documents ON job_id = id"
            " WHERE vehicle = ? AND state = ? ORDER BY number DESC LIMIT 1",
            vehicle, v1::JOB_STATE_SUCCEEDED);
  return row.Next() ? row.Parse<v1::Calibration>("result") : v1::Calibration();
}

// Whoever has activated any version since has decided on it.
bool AwaitsReview(Connection& db, const v1::Calibration& latest) {
  return latest.verdict() == v1::VERDICT_REVIEW &&
         !Query(db, "SELECT 1 FROM activations WHERE vehicle = ? AND kind != ? AND time_us >= ?",
                latest.vehicle(), v1::ACTIVATION_KIND_PASSED,
                google::protobuf::util::TimeUtil::TimestampToMicroseconds(
                    latest.provenance().create_time()))
              .Next();
}

// Those that moved unbidden, and that no check has since found to have stayed.
SensorNames LooseSensors(const v1::Calibration& active, const Evidence& evidence,
                         const v1::Calibration& latest_result) {
  SensorNames names = MovedSensors(active);
  for (const std::string& name : active.provenance().spec().changed()) names.erase(name);
  for (const std::string& name : evidence.confirmed) names.erase(name);
  if (!latest_result.has_version() && latest_result.comparison().from_version() == active.version())
    names.merge(MovedSensors(latest_result));
  return names;
}

v1::Vehicle Assess(Connection& db, const std::string& name) {
  const v1::Calibration active = ReadVersion(db, name, ReadActiveVersion(db, name));
  const v1::Calibration latest = ReadVersion(db, name, ReadLatestVersion(db, name));
  const v1::Calibration latest_result = ReadLatestResult(db, name);
  const Evidence evidence = ReadEvidence(db, active);
  const SensorNames loose = LooseSensors(active, evidence, latest_result);

  v1::Vehicle vehicle;
  vehicle.set_active_verdict(active.verdict());
  vehicle.set_latest_verdict(latest.verdict());
  if (active.has_version()) *vehicle.mutable_calibrate_time() = ToTimestamp(CaptureTimeUs(active));
  SensorNames moved = MovedSensors(latest_result);
  moved.insert(evidence.wrong.begin(), evidence.wrong.end());
  moved.insert(loose.begin(), loose.end());
  vehicle.mutable_moved_sensors()->Assign(moved.begin(), moved.end());

  Query job(db,
            "SELECT id, state FROM jobs INDEXED BY jobs_by_vehicle"
            " WHERE vehicle = ? AND state IN (?, ?) ORDER BY number DESC LIMIT 1",
            name, v1::JOB_STATE_SUCCEEDED, v1::JOB_STATE_FAILED);
  const bool has_job = job.Next();
  if (has_job) vehicle.set_last_job_id(job["id"].getString());

  if (!evidence.wrong.empty()) {
    vehicle.set_attention(v1::ATTENTION_OUT_OF_CALIBRATION);
  } else if (!active.has_version()) {
    vehicle.set_attention(v1::ATTENTION_UNCALIBRATED);
  } else if (has_job && job["state"].getInt() == v1::JOB_STATE_FAILED) {
    vehicle.set_attention(v1::ATTENTION_JOB_FAILED);
  } else if (AwaitsReview(db, latest)) {
    vehicle.set_attention(v1::ATTENTION_AWAITING_REVIEW);
  } else if (!loose.empty()) {
    vehicle.set_attention(v1::ATTENTION_SENSOR_MOVED);
  }
  return vehicle;
}

void AssessOldVehicle(Connection& db, const std::string& vehicle) {
  for (Query row(db,
                 "SELECT result FROM jobs INDEXED BY jobs_by_vehicle JOIN job_documents"
                 " ON job_id = id WHERE vehicle = ? AND state = ?",
                 vehicle, v1::JOB_STATE_SUCCEEDED);
       row.Next();)
    RecordEvidence(db, row.Parse<v1::Calibration>("result"));
  UpdateStanding(db, vehicle);
  Query(db, "DELETE FROM unassessed WHERE vehicle = ?", vehicle).Run();
}

}  // namespace

void UpdateStanding(Connection& db, const std::string& vehicle) {
  const v1::Vehicle line = Assess(db, vehicle);
  Query(db, "UPDATE vehicles SET standing = ?, urgency = ?, calibrate_time_us = ? WHERE name = ?",
        line, line.attention() == v1::ATTENTION_UNSPECIFIED ? kNoUrgency : line.attention(),
        google::protobuf::util::TimeUtil::TimestampToMicroseconds(line.calibrate_time()), vehicle)
      .Run();
}

void AssessOldVehicles(Database& database) {
  while (true) {
    std::vector<std::string> batch;
    database.Read([&](Connection& db) {
      for (Query row(db, "SELECT vehicle FROM unassessed LIMIT 50"); row.Next();)
        batch.push_back(row["vehicle"].getString());
    });
    if (batch.empty()) return;
    database.Write([&](Connection& db) {
      for (const std::string& vehicle : batch) AssessOldVehicle(db, vehicle);
    });
  }
}

}  // namespace boresight::server
