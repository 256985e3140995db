#include "server/store/jobs.h"

#include <fmt/format.h>
#include <google/protobuf/util/message_differencer.h>

#include <algorithm>

#include "base/digest.h"
#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "server/store/activations.h"
#include "server/store/attention.h"
#include "server/store/calibrations.h"
#include "server/store/events.h"
#include "server/store/job_rows.h"
#include "server/store/queue_order.h"
#include "server/store/registry.h"

namespace boresight::server {
namespace {

// A partial index serves only a query that spells its condition out.
static_assert(v1::JOB_STATE_QUEUED == 1 && v1::JOB_STATE_RUNNING == 2);

// A rerun of a rerun is one of the first job.
std::string FirstJob(Connection& db, const std::string& job_id) {
  Query row(db, "SELECT coalesce(rerun_of, id) AS first FROM jobs WHERE id = ?", job_id);
  return row.Next() ? row["first"].getString() : "";
}

// With what it owes to other jobs.
v1::Job ReadWholeJob(Connection& db, const std::string& job_id) {
  v1::Job job = ReadJob(db, job_id);
  const int64_t number = Query(db, "SELECT number FROM jobs WHERE id = ?", job_id).Number();
  for (Query row(db, "SELECT id FROM jobs WHERE rerun_of = ? AND number > ? ORDER BY number",
                 FirstJob(db, job_id), number);
       row.Next();)
    job.add_later_runs(row["id"].getString());
  if (job.state() == v1::JOB_STATE_QUEUED) job.set_queue_place(ReadQueuePlace(db, number));
  return job;
}

std::optional<v1::Job> ReadRepeat(Connection& db, const v1::JobSpec& sent_spec,
                                  const std::string& request_id, const std::string& rerun_of) {
  Query row(db,
            "SELECT id, coalesce(sent_spec, spec) AS sent FROM jobs JOIN job_documents ON job_id = "
            "id WHERE request_id = ?",
            request_id);
  if (!row.Next()) return std::nullopt;
  v1::Job job = ReadWholeJob(db, row["id"].getString());
  v1::JobSpec first_sent = row.Parse<v1::JobSpec>("sent");
  // It is the same job whenever its pictures are drawn.
  first_sent.set_pictures_later(sent_spec.pictures_later());
  if (job.rerun_of() != FirstJob(db, rerun_of) ||
      !google::protobuf::util::MessageDifferencer::Equals(first_sent, sent_spec)) {
    throw base::Error(v1::ERROR_REASON_REQUEST_ID_REUSED,
                      fmt::format("Request id {} belongs to job {}, which has other settings or "
                                  "captures. Use a new request id.",
                                  base::Quoted(request_id), job.job_id()));
  }
  return job;
}

void CheckRoom(Connection& db, const std::string& vehicle, const QueueLimits& limits) {
  const int64_t own = Query(db,
                            "SELECT count(*) FROM jobs INDEXED BY jobs_unfinished WHERE state < 3 "
                            "AND state = 1 AND vehicle = ?",
                            vehicle)
                          .Number();
  if (own >= limits.jobs_of_a_vehicle) {
    throw base::Error(
        v1::ERROR_REASON_QUEUE_FULL,
        fmt::format(
            "Vehicle {} has {} jobs waiting, which is the server's --max-queued-per-vehicle. "
            "Submit this one when some have ended, or cancel some.",
            base::Quoted(vehicle), own));
  }
  if (Query(db, "SELECT count(*) FROM jobs WHERE state = 1").Number() >= limits.jobs) {
    throw base::Error(
        v1::ERROR_REASON_QUEUE_FULL,
        fmt::format(
            "The queue is full, at the server's --max-queued of {}. Submit the job again later.",
            limits.jobs));
  }
}

// Fair queuing: a vehicle has one job in each turn, starting with the turn after the present one.
int64_t NextTurn(Connection& db, const std::string& vehicle) {
  return 1 +
         std::max(Query(db, "SELECT min(turn) FROM jobs INDEXED BY jobs_in_turn WHERE state = 1")
                      .Number(),
                  Query(db,
                        "SELECT max(turn) FROM jobs INDEXED BY jobs_unfinished WHERE state < 3 AND "
                        "state = 1 AND vehicle = ?",
                        vehicle)
                      .Number());
}

// Versions never change, so the number is a snapshot of the active calibration. A rerun has the
// guide that its first job had, so that it gives the same numbers.
int64_t GuidingVersion(Connection& db, const v1::JobSpec& spec, const std::string& rerun_of) {
  if (rerun_of.empty() || spec.check_only()) return ReadActiveVersion(db, spec.vehicle());
  return Query(db, "SELECT previous_version FROM jobs WHERE id = ?", rerun_of).Number();
}

// Returns the job's id.
std::string Insert(Connection& db, const v1::JobSpec& spec, const std::string& request_id,
                   const SubmitOptions& options) {
  const std::string owner = OwnerOf(spec);
  RefuseArchived(db, owner);
  std::string id = base::RandomId();
  Query(db,
        "INSERT INTO jobs (id, request_id, vehicle, state, previous_version, create_time_us, turn, "
        "submitter, rerun_of, check_only, station, survey, layout)"
        " VALUES (?, nullif(?, ''), ?, ?, nullif(?, 0), ?, ?, ?, nullif(?, ''), ?, ?, ?, ?)",
        id, request_id, owner, v1::JOB_STATE_QUEUED, GuidingVersion(db, spec, options.rerun_of),
        NowUs(), NextTurn(db, owner), options.submitter, FirstJob(db, options.rerun_of),
        spec.check_only(), spec.station(), spec.survey(),
        spec.survey() ? 0 : spec.layout().number())
      .Run();
  RecordCaptures(db, db.getLastInsertRowid(), spec);
  Query(db, "INSERT INTO job_documents (job_id, spec, sent_spec) VALUES (?, ?, ?)", id, spec,
        options.sent_spec)
      .Run();
  SetState(db, id, v1::JOB_STATE_QUEUED, "Queued");
  return id;
}

}  // namespace

v1::Job Jobs::Submit(const v1::JobSpec& spec, const std::string& request_id,
                     const SubmitOptions& options) {
  v1::Job job;
  database_.Write([&](Connection& db) {
    std::optional<v1::Job> repeat =
        ReadRepeat(db, options.sent_spec.value_or(spec), request_id, options.rerun_of);
    if (!repeat) CheckRoom(db, OwnerOf(spec), options.limits);
    job = repeat ? std::move(*repeat) : ReadWholeJob(db, Insert(db, spec, request_id, options));
  });
  changes_.Notify(Changes::kQueueTopic);
  return job;
}

std::optional<v1::Job> Jobs::FindRepeat(const v1::JobSpec& sent_spec, const std::string& request_id,
                                        const std::string& rerun_of) const {
  std::optional<v1::Job> job;
  database_.Read([&](Connection& db) { job = ReadRepeat(db, sent_spec, request_id, rerun_of); });
  return job;
}

v1::Job Jobs::Import(
    const Imported& imported,
    const std::function<void(const v1::Calibration& active, v1::Calibration&)>& amend) {
  v1::Calibration result = imported.calibration;
  const v1::JobSpec& spec = imported.calibration.provenance().spec();
  const std::string& vehicle = spec.vehicle();
  v1::Job job;
  database_.Write([&](Connection& db) {
    if (auto repeat = ReadRepeat(db, imported.sent_spec, imported.request_id, "")) {
      job = std::move(*repeat);
      return;
    }
    AdoptRig(db, imported.rig);
    job = ReadJob(db, Insert(db, spec, imported.request_id,
                             {.sent_spec = imported.sent_spec, .submitter = imported.actor}));
    result.set_vehicle(vehicle);
    result.set_job_id(job.job_id());
    v1::Provenance& provenance = *result.mutable_provenance();
    provenance.set_submitter(imported.actor);
    *provenance.mutable_create_time() = *provenance.mutable_submit_time() = job.create_time();
    if (const auto active = FindCalibration(db, vehicle, ReadActiveVersion(db, vehicle)))
      amend(*active, result);
    AddVersion(db, ReadCaptureAges(db, job.job_id(), spec), result);
    if (!spec.no_activate())
      SetActive(db, result, v1::ACTIVATION_KIND_IMPORTED, imported.actor, imported.reason);
    SetState(db, job.job_id(), v1::JOB_STATE_SUCCEEDED,
             fmt::format("Imported as version {}: {}", result.version(), imported.reason));
    CloseJob(db, result);
    job = ReadJob(db, job.job_id());
  });
  changes_.Notify(Changes::ActiveTopic(vehicle));
  return job;
}

v1::Job Jobs::Cancel(const std::string& job_id) {
  v1::Job job;
  database_.Write([&](Connection& db) {
    const v1::JobState state = ReadState(db, job_id);
    if (!base::IsFinal(state)) {
      SetState(db, job_id, v1::JOB_STATE_CANCELLED, "Cancelled");
      AnnounceJobEnd(db, job_id);
    } else if (state != v1::JOB_STATE_CANCELLED) {
      throw base::Error(v1::ERROR_REASON_JOB_FINISHED,
                        fmt::format("Job {} has already {}, so there is nothing to cancel.", job_id,
                                    state == v1::JOB_STATE_FAILED ? "failed" : "succeeded"));
    }
    job = ReadWholeJob(db, job_id);
  });
  changes_.Notify(job_id);
  return job;
}

v1::Job Jobs::Get(const std::string& job_id) const {
  v1::Job job;
  database_.Read([&](Connection& db) { job = ReadWholeJob(db, job_id); });
  return job;
}

Page<v1::Job> Jobs::List(const JobFilter& filter, const PageRequest& request) const {
  Page<v1::Job> page;
  database_.Read([&](Connection& db) { page = ReadJobList(db, filter, request); });
  return page;
}

QueuePage Jobs::ListQueue(const JobFilter& filter, const PageRequest& request) const {
  QueuePage queue;
  database_.Read([&](Connection& db) { queue = ReadQueueList(db, filter, request); });
  return queue;
}

EventBatch Jobs::EventsAfter(const std::string& job_id, int sequence) const {
  EventBatch batch;
  database_.Read([&](Connection& db) {
    batch.is_last = base::IsFinal(ReadState(db, job_id));
    Query row(db, "SELECT event FROM events WHERE job_id = ? AND sequence > ? ORDER BY sequence",
              job_id, sequence);
    while (row.Next()) batch.events.push_back(row.Parse<v1::JobEvent>("event"));
  });
  return batch;
}

std::string Jobs::VehicleOf(const std::string& job_id) const {
  std::string vehicle;
  database_.Read([&](Connection& db) { vehicle = ReadVehicle(db, job_id); });
  return vehicle;
}

QueueSize Jobs::Size() const {
  QueueSize size;
  database_.Read([&](Connection& db) {
    const std::string count = "SELECT count(*) FROM jobs WHERE state = ?";
    size.queued = Query(db, count, v1::JOB_STATE_QUEUED).Number();
    size.running = Query(db, count, v1::JOB_STATE_RUNNING).Number();
    const int64_t since_us =
        Query(db, "SELECT create_time_us FROM jobs WHERE state = 1 ORDER BY number LIMIT 1")
            .Number();
    if (size.queued > 0) size.longest_wait_s = 1e-6 * (NowUs() - since_us);
  });
  return size;
}

}  // namespace boresight::server
