#include "server/store/queue.h"

#include <fmt/core.h>

#include <map>

#include "server/store/activations.h"
#include "server/store/attention.h"
#include "server/store/calibrations.h"
#include "server/store/events.h"
#include "server/store/evidence.h"
#include "server/store/fitted.h"
#include "server/store/job_rows.h"
#include "server/store/later_pictures.h"
#include "server/store/surveys.h"
#include "server/store/vetting.h"
#include "server/store/visits.h"

namespace boresight::server {
namespace {

bool IsHeldBy(Connection& db, const std::string& server_id, const std::string& job_id) {
  return Query(db, "SELECT 1 FROM jobs WHERE id = ? AND server_id = ?", job_id, server_id).Next();
}

ClaimedJob ReadClaimedJob(Connection& db, const std::string& job_id) {
  Query row(db, "SELECT * FROM jobs JOIN job_documents ON job_id = id WHERE id = ?", job_id);
  row.Next();
  ClaimedJob job = {job_id, row.Parse<v1::JobSpec>("spec"), {}, row["crashes"].getInt()};
  job.previous = FindCalibration(db, job.spec.vehicle(), row["previous_version"].getInt());
  return job;
}

// ReadQueueOrder foresees what this will choose.
std::string ReadNext(Connection& db) {
  for (const std::string condition :
       {"AND vehicle NOT IN (SELECT vehicle FROM jobs WHERE state = 2)", ""}) {
    Query row(db, "SELECT id FROM jobs INDEXED BY jobs_in_turn WHERE state = 1 " + condition +
                      " ORDER BY turn, number LIMIT 1");
    if (row.Next()) return row["id"].getString();
  }
  return "";
}

void AddSubmission(Connection& db, const std::string& job_id, v1::Provenance& provenance) {
  Query row(db,
            "SELECT job.submitter, job.rerun_of, first.create_time_us FROM jobs AS job"
            " JOIN jobs AS first ON first.id = coalesce(job.rerun_of, job.id) WHERE job.id = ?",
            job_id);
  row.Next();
  provenance.set_submitter(row["submitter"].getString());
  provenance.set_rerun_of(row["rerun_of"].getString());
  *provenance.mutable_submit_time() = ToTimestamp(row["create_time_us"].getInt64());
}

void SetFailed(Connection& db, const std::string& job_id, const v1::Error& error) {
  Query(db, "UPDATE jobs SET error = ? WHERE id = ?", error, job_id).Run();
  SetState(db, job_id, v1::JOB_STATE_FAILED, error.message());
}

// Each returns the message of the job's last event.
std::string StoreCheck(Connection& db, const ClaimedJob& job, v1::Calibration& check) {
  const CaptureAges ages = ReadCaptureAges(db, job.id, job.spec);
  RecordEvidence(db, check, ages);
  RecordMovements(db, check, ages);
  VetCheck(db, ages, check);
  return fmt::format("Checked version {}", check.provenance().previous_version());
}

std::string StoreVersion(Connection& db, const ClaimedJob& job, v1::Calibration& result) {
  const CaptureAges ages = ReadCaptureAges(db, job.id, job.spec);
  VetVersion(db, ages, result);
  AddVersion(db, ages, result);
  if (result.verdict() == v1::VERDICT_PASS && !job.spec.no_activate()) {
    SetActive(db, result, v1::ACTIVATION_KIND_PASSED, result.provenance().submitter(),
              "Job " + job.id + " passed");
  }
  return fmt::format("Stored as version {}", result.version());
}

std::string StoreResult(Connection& db, const ClaimedJob& job, v1::Calibration& result) {
  if (job.spec.survey()) return StoreSurvey(db, job.spec, result);
  return job.spec.check_only() ? StoreCheck(db, job, result) : StoreVersion(db, job, result);
}

}  // namespace

std::optional<ClaimedJob> Queue::ClaimNext() {
  while (true) {
    std::string next;
    database_.Read([&](Connection& db) { next = ReadNext(db); });
    if (next.empty()) return std::nullopt;
    if (std::optional<ClaimedJob> job = Claim(next)) return job;
  }
}

std::optional<ClaimedJob> Queue::Claim(const std::string& job_id) {
  std::optional<ClaimedJob> job;
  bool damaged = false;
  database_.Write([&](Connection& db) {
    if (!Query(db, "SELECT 1 FROM jobs WHERE id = ? AND state = ?", job_id, v1::JOB_STATE_QUEUED)
             .Next()) {
      return;
    }
    try {
      job = ReadClaimedJob(db, job_id);
      SetState(db, job_id, v1::JOB_STATE_RUNNING, "Started", presence_.id());
      Query(
          db,
          "UPDATE jobs SET claim = (SELECT max(claim) + 1 FROM jobs WHERE state = 2) WHERE id = ?",
          job_id)
          .Run();
    } catch (const DamagedMessage& fault) {
      // Left in the queue, it would hold up every job behind it.
      v1::Error error;
      error.set_reason(v1::ERROR_REASON_INTERNAL);
      error.set_message(
          fmt::format("The job cannot start: {}. Check the server's disk, then submit it again.",
                      fault.what()));
      SetFailed(db, job_id, error);
      AnnounceJobEnd(db, job_id);
      damaged = true;
    }
  });
  if (job || damaged) changes_.Notify(job_id);
  // Apart, since this may meet the same damage.
  if (damaged) database_.Write([&](Connection& db) { UpdateVehicle(db, ReadVehicle(db, job_id)); });
  return job;
}

ClaimedJob Queue::Recall(const std::string& job_id) const {
  ClaimedJob job;
  database_.Read([&](Connection& db) { job = ReadClaimedJob(db, job_id); });
  return job;
}

bool Queue::Holds(const std::string& job_id) const {
  bool held = false;
  database_.Read([&](Connection& db) { held = IsHeldBy(db, presence_.id(), job_id); });
  return held;
}

void Queue::Report(const std::string& job_id, const v1::JobEvent& progress) {
  v1::JobEvent event = progress;
  event.set_state(v1::JOB_STATE_RUNNING);
  ChangeIfHeldBy(presence_.id(), job_id, [&](Connection& db) { AddEvent(db, job_id, event); });
}

v1::Verdict Queue::Finish(const ClaimedJob& job, v1::Calibration result, const Amend& amend,
                          const internal::v1::Visit& visit) {
  const std::string vehicle = OwnerOf(job.spec);
  const v1::Calibration depicted = Depicted(result);
  if (job.spec.survey() && result.layout().places().empty()) result.set_verdict(v1::VERDICT_FAIL);
  if (!job.spec.survey() || result.verdict() == v1::VERDICT_FAIL) result.clear_layout();
  result.set_vehicle(vehicle);
  result.set_job_id(job.id);
  result.mutable_provenance()->set_previous_version(job.previous ? job.previous->version() : 0);
  *result.mutable_provenance()->mutable_create_time() = ToTimestamp(NowUs());

  v1::Verdict stored = v1::VERDICT_UNSPECIFIED;
  ChangeIfHeldBy(presence_.id(), job.id, [&](Connection& db) {
    AddSubmission(db, job.id, *result.mutable_provenance());
    if (amend)
      amend(job.spec.check_only() ? job.previous
                                  : FindCalibration(db, vehicle, ReadActiveVersion(db, vehicle)),
            result);
    if (result.verdict() == v1::VERDICT_FAIL) {
      v1::Error error;
      error.set_reason(v1::ERROR_REASON_NOT_SOLVED);
      error.set_message("No solution; the findings say why");
      SetFailed(db, job.id, error);
      if (!job.spec.check_only() && !job.spec.survey() && result.provenance().rerun_of().empty())
        RecordUnsolvedChanges(db, ReadCaptureAges(db, job.id, job.spec).job, job.spec);
    } else {
      SetState(db, job.id, v1::JOB_STATE_SUCCEEDED, StoreResult(db, job, result));
    }
    if (job.spec.pictures_later()) PutOffPictures(db, job.id, depicted);
    CloseJob(db, result);
    if (!job.spec.survey() && result.verdict() != v1::VERDICT_FAIL) RecordVisit(db, result, visit);
    stored = result.verdict();
  });
  changes_.Notify(Changes::ActiveTopic(vehicle));
  return stored;
}

void Queue::Fail(const std::string& job_id, const v1::Error& error) {
  ChangeIfHeldBy(presence_.id(), job_id, [&](Connection& db) {
    SetFailed(db, job_id, error);
    AnnounceJobEnd(db, job_id);
    UpdateVehicle(db, ReadVehicle(db, job_id));
  });
}

void Queue::RequeueAfterCrash(const std::string& job_id) {
  ChangeIfHeldBy(presence_.id(), job_id, [&](Connection& db) {
    Query(db, "UPDATE jobs SET crashes = crashes + 1 WHERE id = ?", job_id).Run();
    SetState(db, job_id, v1::JOB_STATE_QUEUED, "Queued again: its worker died");
  });
}

void Queue::RequeueAtShutdown(const std::string& job_id) {
  ChangeIfHeldBy(presence_.id(), job_id, [&](Connection& db) {
    SetState(db, job_id, v1::JOB_STATE_QUEUED, "Queued again: its server stopped");
  });
}

void Queue::RequeueOrphans() {
  std::map<std::string, std::string> server_by_job;
  database_.Read([&](Connection& db) {
    Query row(db, "SELECT id, server_id FROM jobs WHERE state = ?", v1::JOB_STATE_RUNNING);
    while (row.Next()) server_by_job[row["id"].getString()] = row["server_id"].getString();
  });
  for (const auto& [job_id, server_id] : server_by_job) {
    if (presence_.IsAlive(server_id)) continue;
    ChangeIfHeldBy(server_id, job_id, [&id = job_id](Connection& db) {
      SetState(db, id, v1::JOB_STATE_QUEUED, "Queued again: its server died");
    });
  }
}

void Queue::ChangeIfHeldBy(const std::string& server_id, const std::string& job_id,
                           const Database::Transaction& change) {
  database_.Write([&](Connection& db) {
    if (IsHeldBy(db, server_id, job_id)) change(db);
  });
  changes_.Notify(job_id);
}

}  // namespace boresight::server
