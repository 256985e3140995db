#include "server/store/activations.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "server/store/calibrations.h"
#include "server/store/retention.h"
#include "server/store/rows.h"
#include "server/store/standings.h"

namespace boresight::server {
namespace {

Page<v1::Activation> ReadActivations(Connection& db, const std::string& vehicle,
                                     const PageRequest& request) {
  Query rows(db, "SELECT * FROM activations WHERE vehicle = ? AND number < ? ORDER BY number DESC",
             vehicle, request.below);
  return ReadPage<v1::Activation>(rows, "number", request, [&](const Query& row) {
    v1::Activation entry;
    entry.set_vehicle(vehicle);
    entry.set_version(row["version"].getInt());
    entry.set_previous_version(row["previous_version"].getInt());
    entry.set_kind(static_cast<v1::ActivationKind>(row["kind"].getInt()));
    entry.set_actor(row["actor"].getString());
    entry.set_reason(row["reason"].getString());
    *entry.mutable_create_time() =
        row["time_us"].isNull()
            ? ReadCalibration(db, vehicle, entry.version()).provenance().create_time()
            : ToTimestamp(row["time_us"].getInt64());
    return entry;
  });
}

// Empty when no version has been active.
v1::Activation ReadLatest(Connection& db, const std::string& vehicle) {
  const Page<v1::Activation> page = ReadActivations(db, vehicle, {.size = 1});
  return page.items.empty() ? v1::Activation() : page.items.front();
}

// Each rollback has undone one activation, so a second goes further back, not forth again.
int ReadRollbackVersion(Connection& db, const std::string& vehicle) {
  Query row(db,
            "SELECT kind, previous_version FROM activations WHERE vehicle = ? ORDER BY number DESC",
            vehicle);
  for (int undone = 0; row.Next();) {
    undone += row["kind"].getInt() == v1::ACTIVATION_KIND_ROLLED_BACK ? 1 : -1;
    if (undone >= 0) continue;
    if (const int version = row["previous_version"].getInt(); version != 0) return version;
    break;
  }
  throw base::Error(
      v1::ERROR_REASON_NOT_FOUND,
      fmt::format(
          "Vehicle {} has no earlier active version to go back to. Activate one by its number.",
          base::Quoted(vehicle)));
}

v1::ActivationKind KindOf(const ActivationRequest& request) {
  return request.version ? v1::ACTIVATION_KIND_ACTIVATED : v1::ACTIVATION_KIND_ROLLED_BACK;
}

bool IsRepeat(const ActivationRequest& request, const v1::Activation& latest) {
  return latest.kind() == KindOf(request) &&
         latest.previous_version() == request.expected_active_version &&
         latest.version() == request.version.value_or(latest.version()) &&
         latest.actor() == request.actor && latest.reason() == request.reason;
}

// Whoever approves a job for one sensor does not mean to undo a later job for another.
void RefuseStaleCarry(const v1::Calibration& chosen, const v1::Calibration& active) {
  if (chosen.verdict() != v1::VERDICT_REVIEW) return;
  for (const auto& [name, sensor] : chosen.sensors()) {
    if (!sensor.has_carried_from() || !active.sensors().contains(name) ||
        OriginOf(active, name) <= OriginOf(chosen, name))
      continue;
    throw base::Error(v1::ERROR_REASON_CONFLICT,
                      fmt::format("Version {} carries {} over from version {}, and version {} has "
                                  "measured it since. Rerun job {}, and approve that.",
                                  chosen.version(), base::Quoted(name), OriginOf(chosen, name),
                                  OriginOf(active, name), chosen.job_id()));
  }
}

std::string VersionWords(int version) {
  return version == 0 ? "no version" : fmt::format("version {}", version);
}

}  // namespace

void SetActive(Connection& db, const std::string& vehicle, int version, v1::ActivationKind kind,
               const std::string& actor, const std::string& reason) {
  Query(db,
        "INSERT INTO activations (vehicle, version, previous_version, kind, actor, reason, "
        "time_us) VALUES (?, ?, ?, ?, ?, ?, ?)",
        vehicle, version, ReadActiveVersion(db, vehicle), kind, actor, reason, NowUs())
      .Run();
  Query(db, "UPDATE vehicles SET active_version = ? WHERE name = ?", version, vehicle).Run();
}

int ReadReplacedVersion(Connection& db, const std::string& vehicle) {
  return ReadLatest(db, vehicle).previous_version();
}

v1::Activation Activations::Change(const ActivationRequest& request) {
  const std::string& vehicle = request.vehicle;
  v1::Activation latest;
  database_.Write([&](Connection& db) {
    latest = ReadLatest(db, vehicle);
    if (IsRepeat(request, latest)) return;
    const int active = ReadActiveVersion(db, vehicle);
    if (active != request.expected_active_version) {
      throw base::Error(v1::ERROR_REASON_CONFLICT,
                        fmt::format("Vehicle {} has {} active, where {} was expected. Nothing was "
                                    "changed. Look at its audit trail, then decide again.",
                                    base::Quoted(vehicle), VersionWords(active),
                                    VersionWords(request.expected_active_version)));
    }
    const v1::Calibration chosen = ReadCalibration(
        db, vehicle, request.version ? *request.version : ReadRollbackVersion(db, vehicle));
    if (chosen.version() == active) {
      throw base::Error(v1::ERROR_REASON_CONFLICT,
                        fmt::format("Version {} of vehicle {} is already active.", active,
                                    base::Quoted(vehicle)));
    }
    if (request.version && active != 0)
      RefuseStaleCarry(chosen, ReadCalibration(db, vehicle, active));
    // A sweep that is under way has not counted it as active.
    for (const std::string& sha256 : BlobsOfVersion(db, chosen)) blobs_.Use(sha256);
    SetActive(db, vehicle, chosen.version(), KindOf(request), request.actor, request.reason);
    UpdateStanding(db, vehicle);
    latest = ReadLatest(db, vehicle);
  });
  changes_.Notify(Changes::ActiveTopic(vehicle));
  return latest;
}

Page<v1::Activation> Activations::List(const std::string& vehicle,
                                       const PageRequest& request) const {
  Page<v1::Activation> page;
  database_.Read([&](Connection& db) { page = ReadActivations(db, vehicle, request); });
  return page;
}

}  // namespace boresight::server
