#include "server/store/job_rows.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "server/store/attention.h"
#include "server/store/events.h"
#include "server/store/later_pictures.h"
#include "server/store/standings.h"

namespace boresight::server {
namespace {

base::Error NoSuchJob(const std::string& job_id) {
  return {v1::ERROR_REASON_NOT_FOUND,
          fmt::format("There is no job {}. Check the id, and that this is the server that took it.",
                      base::Quoted(job_id))};
}

}  // namespace

v1::Job JobSummary(Connection& db, const Query& row) {
  v1::Job job;
  job.set_job_id(row["id"].getString());
  job.set_vehicle(row["vehicle"].getString());
  job.set_state(static_cast<v1::JobState>(row["state"].getInt()));
  job.set_request_id(row["request_id"].getString());
  *job.mutable_create_time() = ToTimestamp(row["create_time_us"].getInt64());
  *job.mutable_last_event() = row.Parse<v1::JobEvent>("last_event");
  if (base::IsFinal(job.state())) *job.mutable_end_time() = job.last_event().create_time();
  job.set_submitter(row["submitter"].getString());
  job.set_rerun_of(row["rerun_of"].getString());
  job.set_check_only(row["check_only"].getInt() != 0);
  job.set_verdict(static_cast<v1::Verdict>(row["verdict"].getInt()));
  job.set_check(static_cast<v1::CheckOutcome>(row["check_outcome"].getInt()));
  if (!row["version"].isNull()) job.set_version(row["version"].getInt());
  if (!row["error"].isNull()) *job.mutable_error() = row.Parse<v1::Error>("error");
  job.set_station(row["station"].getString());
  job.set_survey(row["survey"].getInt() != 0);
  job.set_layout(row["layout"].getInt());
  if (job.state() != v1::JOB_STATE_SUCCEEDED) return job;
  const int version = row[job.check_only() ? "previous_version" : "version"].getInt();
  if (const auto standing = FindStanding(db, job.vehicle(), version))
    *job.mutable_standing() = *standing;
  return job;
}

v1::JobState ReadState(Connection& db, const std::string& job_id) {
  Query row(db, "SELECT state FROM jobs WHERE id = ?", job_id);
  if (!row.Next()) throw NoSuchJob(job_id);
  return static_cast<v1::JobState>(row["state"].getInt());
}

std::string ReadVehicle(Connection& db, const std::string& job_id) {
  Query row(db, "SELECT vehicle FROM jobs WHERE id = ?", job_id);
  if (!row.Next()) throw NoSuchJob(job_id);
  return row["vehicle"].getString();
}

v1::Job ReadJob(Connection& db, const std::string& job_id) {
  Query row(db, std::string(kSelectJobs) + "JOIN job_documents ON job_id = id WHERE id = ?",
            job_id);
  if (!row.Next()) throw NoSuchJob(job_id);
  v1::Job job = JobSummary(db, row);
  *job.mutable_spec() = row.Parse<v1::JobSpec>("spec");
  if (!row["result"].isNull()) *job.mutable_result() = row.Parse<v1::Calibration>("result");
  if (job.has_result() && job.spec().pictures_later()) {
    std::optional<Artifacts> drawn = FindLaterArtifacts(db, job_id);
    job.set_pictures_pending(!drawn);
    if (drawn) *job.mutable_later_artifacts() = std::move(*drawn);
  }
  return job;
}

void CloseJob(Connection& db, const v1::Calibration& result) {
  Query(db, "UPDATE jobs SET verdict = ?, check_outcome = ?, version = nullif(?, 0) WHERE id = ?",
        result.verdict(), result.check(), result.version(), result.job_id())
      .Run();
  Query(db, "UPDATE job_documents SET result = ? WHERE job_id = ?", result, result.job_id()).Run();
  AnnounceJobEnd(db, result.job_id());
  UpdateVehicle(db, result.vehicle(), result.comparison().from_version());
}

void AddEvent(Connection& db, const std::string& job_id, v1::JobEvent event) {
  Query latest(db, "SELECT max(sequence) AS sequence FROM events WHERE job_id = ?", job_id);
  latest.Next();
  event.set_sequence(latest["sequence"].getInt() + 1);
  *event.mutable_create_time() = ToTimestamp(NowUs());
  Query(db, "INSERT INTO events (job_id, sequence, event) VALUES (?, ?, ?)", job_id,
        event.sequence(), event)
      .Run();
}

void SetState(Connection& db, const std::string& job_id, v1::JobState state,
              const std::string& message, const std::optional<std::string>& server_id) {
  Query(db, "UPDATE jobs SET state = ?, server_id = ? WHERE id = ?", state, server_id, job_id)
      .Run();
  v1::JobEvent event;
  event.set_state(state);
  event.set_fraction(base::IsFinal(state) ? 1 : 0);
  event.set_message(message);
  AddEvent(db, job_id, std::move(event));
}

}  // namespace boresight::server
