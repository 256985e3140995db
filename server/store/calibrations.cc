#include "server/store/calibrations.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "server/store/query.h"

namespace boresight::server {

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

void AddVersion(Connection& db, v1::Calibration& calibration) {
  const std::string& vehicle = calibration.vehicle();
  Query latest(db, "SELECT max(version) AS version FROM calibrations WHERE vehicle = ?", vehicle);
  latest.Next();
  calibration.set_version(latest["version"].getInt() + 1);

  Query(db, "INSERT INTO calibrations (vehicle, version, job_id, calibration) VALUES (?, ?, ?, ?)",
        vehicle, calibration.version(), calibration.job_id(), calibration)
      .Run();
  Query(db, "INSERT OR IGNORE INTO vehicles (name) VALUES (?)", vehicle).Run();
  if (calibration.verdict() == v1::VERDICT_PASS) {
    Query(db, "UPDATE vehicles SET active_version = ? WHERE name = ?", calibration.version(),
          vehicle)
        .Run();
  }
}

v1::Calibration Calibrations::Get(const std::string& vehicle, int version) const {
  v1::Calibration calibration;
  database_.Read([&](Connection& db) { calibration = ReadCalibration(db, vehicle, version); });
  return calibration;
}

v1::Calibration Calibrations::GetActive(const std::string& vehicle) const {
  v1::Calibration calibration;
  database_.Read([&](Connection& db) {
    const int version = ReadActiveVersion(db, vehicle);
    if (version == 0) {
      throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                        fmt::format("Vehicle {} has no active calibration: no job has passed. "
                                    "Check the name, or look at its history.",
                                    base::Quoted(vehicle)));
    }
    calibration = ReadCalibration(db, vehicle, version);
  });
  return calibration;
}

History Calibrations::List(const std::string& vehicle, const PageRequest& request) const {
  History history;
  database_.Read([&](Connection& db) {
    history.active_version = ReadActiveVersion(db, vehicle);
    std::vector<v1::Calibration>& items = history.page.items;
    Query row(db,
              "SELECT calibration FROM calibrations WHERE vehicle = ? AND version < ?"
              " ORDER BY version DESC",
              vehicle, request.below);
    while (row.Next()) {
      if (items.size() == request.size) {
        history.page.next_below = items.back().version();
        break;
      }
      items.push_back(row.Parse<v1::Calibration>("calibration"));
      items.back().clear_artifacts();
      items.back().mutable_provenance()->clear_spec();
    }
  });
  return history;
}

}  // namespace boresight::server
