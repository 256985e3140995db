#include "server/store/activations.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "server/store/attention.h"
#include "server/store/calibrations.h"
#include "server/store/evidence.h"
#include "server/store/retention.h"
#include "server/store/rows.h"

namespace boresight::server {
namespace {

bool IsDismissal(v1::ActivationKind kind) {
  return kind == v1::ACTIVATION_KIND_WITHDRAWN || kind == v1::ACTIVATION_KIND_REJECTED;
}

// The kind of the trail's latest entry about the version, if it has one.
v1::ActivationKind ReadDecision(Connection& db, const std::string& vehicle, int version) {
  return static_cast<v1::ActivationKind>(
      Query(db,
            "SELECT kind FROM activations WHERE vehicle = ? AND version = ? ORDER BY number DESC"
            " LIMIT 1",
            vehicle, version)
          .Number());
}

void AddToTrail(Connection& db, const std::string& vehicle, int version, v1::ActivationKind kind,
                const std::string& actor, const std::string& reason) {
  Query(db,
        "INSERT INTO activations (vehicle, version, previous_version, kind, actor, reason, "
        "time_us, next_job) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        vehicle, version, ReadActiveVersion(db, vehicle), kind, actor, reason, NowUs(),
        NextJobNumber(db))
      .Run();
}

Page<v1::Activation> ReadActivations(Connection& db, const std::string& vehicle,
                                     const PageRequest& request, bool with_rejections = false) {
  Query rows(db,
             "SELECT * FROM activations INDEXED BY activations_by_vehicle WHERE vehicle = ? AND"
             " number < ? AND (? OR kind != ?) ORDER BY number DESC",
             vehicle, request.below, with_rejections, v1::ACTIVATION_KIND_REJECTED);
  return ReadPage<v1::Activation>(rows, "number", request, [&](const Query& row) {
    v1::Activation entry;
    entry.set_vehicle(vehicle);
    entry.set_previous_version(row["previous_version"].getInt());
    entry.set_kind(static_cast<v1::ActivationKind>(row["kind"].getInt()));
    if (IsDismissal(entry.kind())) {
      entry.set_dismissed_version(row["version"].getInt());
      if (entry.kind() == v1::ACTIVATION_KIND_REJECTED) entry.set_version(entry.previous_version());
    } else {
      entry.set_version(row["version"].getInt());
    }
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

int RollbackVersionFor(Connection& db, const ActivationRequest& request) {
  const int version = ReadRollbackVersion(db, request.vehicle);
  if (version == 0) {
    throw base::Error(
        v1::ERROR_REASON_NOT_FOUND,
        fmt::format(
            "Vehicle {} has no earlier active version to go back to. Activate one by its number.",
            base::Quoted(request.vehicle)));
  }
  if (version == request.expected_rollback_version.value_or(version)) return version;
  throw base::Error(
      v1::ERROR_REASON_CONFLICT,
      fmt::format("A rollback of vehicle {} now leads to version {}, and not to {}. "
                  "Nothing was changed. Look at its audit trail, then decide again.",
                  base::Quoted(request.vehicle), version, *request.expected_rollback_version));
}

v1::ActivationKind KindOf(const ActivationRequest& request) {
  return request.version ? v1::ACTIVATION_KIND_ACTIVATED : v1::ACTIVATION_KIND_ROLLED_BACK;
}

bool IsRepeat(const ActivationRequest& request, const v1::Activation& latest) {
  return latest.kind() == KindOf(request) &&
         latest.previous_version() == request.expected_active_version &&
         latest.version() == request.version.value_or(
                                 request.expected_rollback_version.value_or(latest.version())) &&
         latest.actor() == request.actor && latest.reason() == request.reason;
}

// Whoever approves a job for one sensor does not mean to undo a later job for another.
void RefuseStaleCarry(const v1::Calibration& chosen, const v1::Calibration& active) {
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

void SetActive(Connection& db, const v1::Calibration& version, v1::ActivationKind kind,
               const std::string& actor, const std::string& reason) {
  AddToTrail(db, version.vehicle(), version.version(), kind, actor, reason);
  // Whoever activates any version has decided on the one that was waiting.
  Query(db, "UPDATE vehicles SET active_version = ?, waiting_version = 0 WHERE name = ?",
        version.version(), version.vehicle())
      .Run();
  RecordDisputes(db, version);
  RecordMovements(db, version, ReadCaptureAges(db, version.job_id(), version.provenance().spec()));
}

// Each rollback has undone one activation, so a second goes further back, not forth again.
std::vector<int> ReadActivationStack(Connection& db, const std::string& vehicle) {
  std::vector<int> stack;
  for (Query row(db,
                 "SELECT kind, version FROM activations INDEXED BY activations_by_vehicle"
                 " WHERE vehicle = ? ORDER BY number",
                 vehicle);
       row.Next();) {
    const auto kind = static_cast<v1::ActivationKind>(row["kind"].getInt());
    const int version = row["version"].getInt();
    if (kind == v1::ACTIVATION_KIND_ROLLED_BACK) {
      while (!stack.empty() && stack.back() != version) stack.pop_back();
    } else if (!IsDismissal(kind)) {
      stack.push_back(version);
    }
  }
  return stack;
}

int ReadRollbackVersion(Connection& db, const std::string& vehicle) {
  const int active = ReadActiveVersion(db, vehicle);
  const std::vector<int> stack = ReadActivationStack(db, vehicle);
  const auto found = std::find_if(stack.rbegin(), stack.rend(), [&](int version) {
    return version != active && !IsDismissal(ReadDecision(db, vehicle, version));
  });
  return found == stack.rend() ? 0 : *found;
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
        db, vehicle, request.version ? *request.version : RollbackVersionFor(db, request));
    if (chosen.version() == active) {
      throw base::Error(v1::ERROR_REASON_CONFLICT,
                        fmt::format("Version {} of vehicle {} is already active.", active,
                                    base::Quoted(vehicle)));
    }
    if (request.version && active != 0 &&
        (chosen.verdict() == v1::VERDICT_REVIEW ||
         ReadDecision(db, vehicle, chosen.version()) == v1::ACTIVATION_KIND_UNSPECIFIED))
      RefuseStaleCarry(chosen, ReadCalibration(db, vehicle, active));
    // A sweep that is under way has not counted it as active.
    for (const std::string& sha256 : BlobsOfVersion(db, chosen)) blobs_.Use(sha256);
    SetActive(db, chosen, KindOf(request), request.actor, request.reason);
    UpdateVehicle(db, vehicle);
    latest = ReadLatest(db, vehicle);
  });
  changes_.Notify(Changes::ActiveTopic(vehicle));
  return latest;
}

v1::Activation Activations::Dismiss(v1::ActivationKind kind, const std::string& vehicle,
                                    int version, const std::string& actor,
                                    const std::string& reason) {
  const bool withdraws = kind == v1::ACTIVATION_KIND_WITHDRAWN;
  v1::Activation entry;
  database_.Write([&](Connection& db) {
    ReadCalibration(db, vehicle, version);
    const auto latest = [&] {
      const Page<v1::Activation> page = ReadActivations(db, vehicle, {.size = 1}, true);
      return page.items.empty() ? v1::Activation() : page.items.front();
    };
    entry = latest();
    if (entry.kind() == kind && entry.dismissed_version() == version && entry.actor() == actor &&
        entry.reason() == reason)
      return;
    const int active = ReadActiveVersion(db, vehicle);
    if (withdraws != (version == active)) {
      throw base::Error(v1::ERROR_REASON_CONFLICT,
                        fmt::format("Vehicle {} has {} active. Nothing was changed. Withdraw the "
                                    "active version, and reject any other.",
                                    base::Quoted(vehicle), VersionWords(active)));
    }
    AddToTrail(db, vehicle, version, kind, actor, reason);
    Query(db,
          "UPDATE vehicles SET active_version = nullif(active_version, ?1), waiting_version ="
          " iif(waiting_version = ?1, 0, waiting_version) WHERE name = ?2",
          version, vehicle)
        .Run();
    UpdateVehicle(db, vehicle, version);
    entry = latest();
  });
  changes_.Notify(Changes::ActiveTopic(vehicle));
  return entry;
}

Page<v1::Activation> Activations::List(const std::string& vehicle, const PageRequest& request,
                                       bool with_rejections) const {
  Page<v1::Activation> page;
  database_.Read(
      [&](Connection& db) { page = ReadActivations(db, vehicle, request, with_rejections); });
  return page;
}

}  // namespace boresight::server
