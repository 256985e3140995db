#include "server/store/jobs.h"

#include <fmt/format.h>
#include <google/protobuf/util/message_differencer.h>

#include <set>

#include "base/digest.h"
#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "server/store/calibrations.h"
#include "server/store/job_rows.h"

namespace boresight::server {
namespace {

std::optional<v1::Job> FindRepeat(Connection& db, const v1::JobSpec& spec,
                                  const std::string& request_id) {
  Query row(db, "SELECT id FROM jobs WHERE request_id = ?", request_id);
  if (!row.Next()) return std::nullopt;
  v1::Job job = ReadJob(db, row["id"].getString());
  if (!google::protobuf::util::MessageDifferencer::Equals(job.spec(), spec)) {
    throw base::Error(v1::ERROR_REASON_REQUEST_ID_REUSED,
                      fmt::format("Request id {} belongs to job {}, which has other settings or "
                                  "captures. Use a new request id.",
                                  base::Quoted(request_id), job.job_id()));
  }
  return job;
}

v1::Job Insert(Connection& db, const v1::JobSpec& spec, const std::string& request_id) {
  const std::string id = base::RandomId();
  // Versions never change, so the number is a snapshot of the active calibration.
  Query(db,
        "INSERT INTO jobs (id, request_id, vehicle, state, previous_version, create_time_us)"
        " VALUES (?, nullif(?, ''), ?, ?, nullif(?, 0), ?)",
        id, request_id, spec.vehicle(), v1::JOB_STATE_QUEUED, ReadActiveVersion(db, spec.vehicle()),
        NowUs())
      .Run();
  Query(db, "INSERT INTO job_documents (job_id, spec) VALUES (?, ?)", id, spec).Run();
  SetState(db, id, v1::JOB_STATE_QUEUED, "Queued");
  return ReadJob(db, id);
}

// Only the conditions in use appear, so that SQLite can choose the index that suits them.
std::string ListSql(const JobFilter& filter) {
  std::string sql = std::string(kSelectJobs) + "WHERE number < ?2";
  if (!filter.vehicle.empty()) sql += " AND vehicle = ?1";
  if (!filter.states.empty()) {
    const std::set<int> states(filter.states.begin(), filter.states.end());
    sql += fmt::format(" AND state IN ({})", fmt::join(states, ", "));
  }
  return sql + " ORDER BY number DESC LIMIT ?3";
}

}  // namespace

v1::Job Jobs::Submit(const v1::JobSpec& spec, const std::string& request_id) {
  v1::Job job;
  database_.Write([&](Connection& db) {
    std::optional<v1::Job> repeat = FindRepeat(db, spec, request_id);
    job = repeat ? std::move(*repeat) : Insert(db, spec, request_id);
  });
  changes_.Notify(Changes::kQueueTopic);
  return job;
}

v1::Job Jobs::Cancel(const std::string& job_id) {
  v1::Job job;
  database_.Write([&](Connection& db) {
    const v1::JobState state = ReadState(db, job_id);
    if (!base::IsFinal(state)) {
      SetState(db, job_id, v1::JOB_STATE_CANCELLED, "Cancelled");
    } else if (state != v1::JOB_STATE_CANCELLED) {
      throw base::Error(v1::ERROR_REASON_JOB_FINISHED,
                        fmt::format("Job {} has already {}, so there is nothing to cancel.", job_id,
                                    state == v1::JOB_STATE_FAILED ? "failed" : "succeeded"));
    }
    job = ReadJob(db, job_id);
  });
  changes_.Notify(job_id);
  return job;
}

v1::Job Jobs::Get(const std::string& job_id) const {
  v1::Job job;
  database_.Read([&](Connection& db) { job = ReadJob(db, job_id); });
  return job;
}

Page<v1::Job> Jobs::List(const JobFilter& filter, const PageRequest& request) const {
  Page<v1::Job> page;
  database_.Read([&](Connection& db) {
    Query row(db, ListSql(filter), filter.vehicle, request.below, request.size + 1);
    int64_t last_number = 0;
    while (row.Next()) {
      if (page.items.size() == request.size) {
        page.next_below = last_number;
        break;
      }
      page.items.push_back(JobSummary(row));
      last_number = row["number"].getInt64();
    }
  });
  return page;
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

}  // namespace boresight::server
