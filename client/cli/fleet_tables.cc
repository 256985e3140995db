#include "client/cli/fleet_tables.h"

#include <fmt/format.h>

#include "base/roles.h"
#include "client/cli/columns.h"

namespace boresight::cli {
namespace {

std::string Version(int version) { return version == 0 ? "-" : std::to_string(version); }

std::string KindWord(v1::ActivationKind kind) {
  if (kind == v1::ACTIVATION_KIND_PASSED) return "passed";
  return kind == v1::ACTIVATION_KIND_ROLLED_BACK ? "rolled back" : "activated";
}

template <typename List>
std::string Names(const List& items) {
  std::vector<std::string> names;
  for (const auto& item : items) names.push_back(item.name());
  return fmt::to_string(fmt::join(names, ", "));
}

template <typename Registered>
Row Registration(const Registered& registered) {
  return {"registered", LocalTime(registered.update_time()) + " by " + registered.actor()};
}

}  // namespace

std::string AuditTable(const v1::ListActivationsResponse& trail) {
  if (trail.activations().empty()) return "No version has been active.\n";
  std::vector<Row> rows = {{"WHEN", "FROM", "TO", "HOW", "WHO", "WHY"}};
  for (const v1::Activation& entry : trail.activations()) {
    rows.push_back({LocalTime(entry.create_time()), Version(entry.previous_version()),
                    Version(entry.version()), KindWord(entry.kind()), entry.actor(),
                    entry.reason()});
  }
  return Columns(std::move(rows));
}

std::string VehiclesTable(const v1::ListVehiclesResponse& vehicles) {
  if (vehicles.vehicles().empty()) return "No vehicles.\n";
  std::vector<Row> rows = {{"VEHICLE", "ACTIVE", "LATEST", "RIG"}};
  for (const v1::Vehicle& vehicle : vehicles.vehicles())
    rows.push_back({vehicle.name(), Version(vehicle.active_version()),
                    Version(vehicle.latest_version()), vehicle.registered() ? "registered" : "-"});
  return Columns(std::move(rows));
}

std::string StationsTable(const v1::ListStationsResponse& stations) {
  if (stations.stations().empty()) return "No stations.\n";
  std::vector<Row> rows = {{"STATION", "REGISTERED", "TARGETS"}};
  for (const v1::Station& station : stations.stations())
    rows.push_back({station.name(), LocalTime(station.update_time()), Names(station.targets())});
  return Columns(std::move(rows));
}

std::string TokensTable(const v1::ListTokensResponse& tokens) {
  if (tokens.tokens().empty()) return "No tokens.\n";
  std::vector<Row> rows = {{"TOKEN", "ROLE", "VEHICLE", "CREATED", "BY", "REVOKED"}};
  for (const v1::Token& token : tokens.tokens()) {
    rows.push_back(
        {token.name(), base::RoleWord(token.role()), token.vehicle(),
         LocalTime(token.create_time()), token.creator(),
         token.has_revoke_time() ? LocalTime(token.revoke_time()) + " by " + token.revoker() : ""});
  }
  return Columns(std::move(rows));
}

std::string RigTable(const v1::Rig& rig) {
  return Columns(
      {Row{"vehicle", rig.vehicle()}, Row{"sensors", Names(rig.sensors())}, Registration(rig)});
}

std::string StationTable(const v1::Station& station) {
  return Columns(
      {{"station", station.name()}, {"targets", Names(station.targets())}, Registration(station)});
}

}  // namespace boresight::cli
