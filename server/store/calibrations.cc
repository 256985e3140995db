#include "server/store/calibrations.h"

#include <fmt/core.h>
#include <google/protobuf/unknown_field_set.h>

#include "base/error.h"
#include "base/text.h"
#include "server/store/activations.h"
#include "server/store/evidence.h"
#include "server/store/poses.h"
#include "server/store/rows.h"
#include "server/store/standings.h"

namespace boresight::server {

namespace {

// Without its artifacts and its spec, which are cut from the bytes because parsing them would be
// most of a list's work.
v1::Calibration Summary(const Query& row) {
  google::protobuf::UnknownFieldSet fields;
  bool whole = fields.ParseFromString(row["calibration"].getString());
  fields.DeleteByNumber(v1::Calibration::kArtifactsFieldNumber);
  for (int i = 0; i < fields.field_count(); ++i) {
    if (fields.field(i).number() != v1::Calibration::kProvenanceFieldNumber) continue;
    google::protobuf::UnknownFieldSet provenance;
    whole = provenance.ParseFromString(fields.field(i).length_delimited()) && whole;
    provenance.DeleteByNumber(v1::Provenance::kSpecFieldNumber);
    provenance.SerializeToString(fields.mutable_field(i)->mutable_length_delimited());
  }
  std::string bytes;
  v1::Calibration calibration;
  if (!whole || !fields.SerializeToString(&bytes) || !calibration.ParseFromString(bytes))
    throw std::runtime_error("the store holds a damaged " + calibration.GetTypeName());
  return calibration;
}

v1::Standing ReadStanding(Connection& db, const std::string& vehicle, std::optional<int> version) {
  if (!version) {
    version = ReadActiveVersion(db, vehicle);
    if (version == 0) {
      throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                        fmt::format("Vehicle {} has no active calibration: no job has passed, or "
                                    "its version waits or was withdrawn. Check the name, or look "
                                    "at its history.",
                                    base::Quoted(vehicle)));
    }
  }
  if (std::optional<v1::Standing> standing = FindStanding(db, vehicle, *version)) return *standing;
  ReadCalibration(db, vehicle, *version);  // It throws, and says why.
  throw DamagedMessage("the store holds no standing for a version");
}

}  // namespace

int OriginOf(const v1::Calibration& calibration, const std::string& sensor) {
  const v1::SensorCalibration& part = calibration.sensors().at(sensor);
  return part.has_carried_from() ? part.carried_from().version() : calibration.version();
}

int ReadActiveVersion(Connection& db, const std::string& vehicle) {
  Query row(db, "SELECT active_version FROM vehicles WHERE name = ?", vehicle);
  return row.Next() ? row["active_version"].getInt() : 0;
}

v1::Calibration ReadCalibration(Connection& db, const std::string& vehicle, int version) {
  Query row(db, "SELECT calibration FROM calibrations WHERE vehicle = ? AND version = ?", vehicle,
            version);
  if (!row.Next()) {
    throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                      fmt::format("Vehicle {} has no version {}. Its history lists those it has.",
                                  base::Quoted(vehicle), version));
  }
  return row.Parse<v1::Calibration>("calibration");
}

std::optional<v1::Calibration> FindCalibration(Connection& db, const std::string& vehicle,
                                               int version) {
  if (version == 0) return std::nullopt;
  return ReadCalibration(db, vehicle, version);
}

int ReadLatestVersion(Connection& db, const std::string& vehicle) {
  Query latest(db, "SELECT max(version) AS version FROM calibrations WHERE vehicle = ?", vehicle);
  latest.Next();
  return latest["version"].getInt();
}

void AddVersion(Connection& db, const CaptureAges& ages, v1::Calibration& calibration) {
  const std::string& vehicle = calibration.vehicle();
  calibration.set_version(ReadLatestVersion(db, vehicle) + 1);

  Query(db, "INSERT INTO calibrations (vehicle, version, job_id, calibration) VALUES (?, ?, ?, ?)",
        vehicle, calibration.version(), calibration.job_id(), calibration)
      .Run();
  Query(db,
        "INSERT INTO vehicles (name, waiting_version) VALUES (?1, ?2)"
        " ON CONFLICT DO UPDATE SET waiting_version = ?2",
        vehicle, calibration.version())
      .Run();
  RecordPoses(db, calibration, ages);
  RecordEvidence(db, calibration, ages);
  RecordDisputes(db, calibration);
}

v1::Calibration Calibrations::Get(const std::string& vehicle, int version) const {
  v1::Calibration calibration;
  database_.Read([&](Connection& db) { calibration = ReadCalibration(db, vehicle, version); });
  return calibration;
}

v1::Calibration Calibrations::GetActive(const std::string& vehicle) const {
  return GetWithStanding(vehicle, std::nullopt).calibration;
}

StandingVersion Calibrations::GetWithStanding(const std::string& vehicle,
                                              std::optional<int> version) const {
  StandingVersion found;
  database_.Read([&](Connection& db) {
    found.standing = ReadStanding(db, vehicle, version);
    found.calibration = ReadCalibration(db, vehicle, found.standing.version());
  });
  return found;
}

v1::Standing Calibrations::GetStanding(const std::string& vehicle,
                                       std::optional<int> version) const {
  v1::Standing standing;
  database_.Read([&](Connection& db) { standing = ReadStanding(db, vehicle, version); });
  return standing;
}

v1::Standing Calibrations::ActiveStanding(const std::string& vehicle) const {
  std::optional<v1::Standing> standing;
  database_.Read([&](Connection& db) {
    standing = FindStanding(db, vehicle, ReadActiveVersion(db, vehicle));
  });
  return standing.value_or(v1::Standing());
}

std::optional<v1::Calibration> Calibrations::FindActive(const std::string& vehicle,
                                                        int unless_version) const {
  std::optional<v1::Calibration> calibration;
  database_.Read([&](Connection& db) {
    const int version = ReadActiveVersion(db, vehicle);
    if (version != unless_version) calibration = FindCalibration(db, vehicle, version);
  });
  return calibration;
}

std::pair<v1::Calibration, v1::Calibration> Calibrations::GetPair(const std::string& vehicle,
                                                                  std::optional<int> from,
                                                                  std::optional<int> to) const {
  std::pair<v1::Calibration, v1::Calibration> pair;
  database_.Read([&](Connection& db) {
    pair.second =
        ReadCalibration(db, vehicle, to.value_or(std::max(ReadLatestVersion(db, vehicle), 1)));
    const int active = ReadActiveVersion(db, vehicle);
    const int usual = active == pair.second.version() ? ReadReplacedVersion(db, vehicle) : active;
    if (!from && usual == 0) {
      throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                        fmt::format("Vehicle {} has had no other active version to compare version "
                                    "{} with. Name two versions.",
                                    base::Quoted(vehicle), pair.second.version()));
    }
    pair.first = ReadCalibration(db, vehicle, from.value_or(usual));
  });
  return pair;
}

History Calibrations::List(const std::string& vehicle, const PageRequest& request) const {
  History history;
  database_.Read([&](Connection& db) {
    history.active_version = ReadActiveVersion(db, vehicle);
    Query rows(db,
               "SELECT version, calibration FROM calibrations WHERE vehicle = ? AND version < ?"
               " ORDER BY version DESC",
               vehicle, request.below);
    history.page = ReadPage<v1::Calibration>(rows, "version", request, Summary);
    history.rollback_version = ReadRollbackVersion(db, vehicle);
    for (const v1::Calibration& listed : history.page.items)
      history.standings.push_back(ReadStanding(db, vehicle, listed.version()));
  });
  return history;
}

}  // namespace boresight::server
