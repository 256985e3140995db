#include "server/store/registry.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "server/store/calibrations.h"
#include "server/store/fleet_list.h"
#include "server/store/rows.h"
#include "server/store/standings.h"

namespace boresight::server {

Page<v1::Vehicle> Registry::ListVehicles(const PageRequest& request) const {
  return ListFleet(database_, {}, request).page;
}

v1::Rig Registry::PutRig(v1::Rig rig) {
  *rig.mutable_update_time() = ToTimestamp(NowUs());
  database_.Write([&](Connection& db) {
    Query(db, "INSERT OR IGNORE INTO vehicles (name) VALUES (?)", rig.vehicle()).Run();
    Query(db, "INSERT OR REPLACE INTO rigs (vehicle, rig) VALUES (?, ?)", rig.vehicle(), rig).Run();
    UpdateStanding(db, rig.vehicle());
  });
  return rig;
}

v1::Station Registry::PutStation(v1::Station station) {
  *station.mutable_update_time() = ToTimestamp(NowUs());
  database_.Write([&](Connection& db) {
    Query(db,
          "INSERT INTO stations (name, station) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET station "
          "= ?2",
          station.name(), station)
        .Run();
  });
  return station;
}

std::optional<v1::Rig> Registry::FindRig(const std::string& vehicle) const {
  std::optional<v1::Rig> rig;
  database_.Read([&](Connection& db) {
    Query row(db, "SELECT rig FROM rigs WHERE vehicle = ?", vehicle);
    if (row.Next()) rig = row.Parse<v1::Rig>("rig");
  });
  return rig;
}

v1::Rig Registry::GetRig(const std::string& vehicle) const {
  if (std::optional<v1::Rig> rig = FindRig(vehicle)) return std::move(*rig);
  throw base::Error(
      v1::ERROR_REASON_NOT_FOUND,
      fmt::format("Vehicle {} has no registered rig. Check the name, or register one.",
                  base::Quoted(vehicle)));
}

void Registry::DeleteRig(const std::string& vehicle) {
  database_.Write([&](Connection& db) {
    Query(db, "DELETE FROM rigs WHERE vehicle = ?", vehicle).Run();
    if (ReadLatestVersion(db, vehicle) == 0)
      Query(db, "DELETE FROM vehicles WHERE name = ?", vehicle).Run();
  });
}

v1::Station Registry::GetStation(const std::string& name) const {
  v1::Station station;
  database_.Read([&](Connection& db) {
    Query row(db, "SELECT station FROM stations WHERE name = ?", name);
    if (!row.Next()) {
      throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                        fmt::format("There is no station {}. Check the name, or register it.",
                                    base::Quoted(name)));
    }
    station = row.Parse<v1::Station>("station");
  });
  return station;
}

Page<v1::Station> Registry::ListStations(const PageRequest& request) const {
  Page<v1::Station> page;
  database_.Read([&](Connection& db) {
    Query rows(db,
               "SELECT rowid AS number, station FROM stations WHERE rowid < ? ORDER BY rowid DESC",
               request.below);
    page = ReadPage<v1::Station>(rows, "number", request, [](const Query& row) {
      return row.Parse<v1::Station>("station");
    });
  });
  return page;
}

void Registry::DeleteStation(const std::string& name) {
  database_.Write(
      [&](Connection& db) { Query(db, "DELETE FROM stations WHERE name = ?", name).Run(); });
}

}  // namespace boresight::server
