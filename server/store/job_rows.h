#pragma once

#include <optional>
#include <string>

#include "boresight/v1/job.pb.h"
#include "server/store/rows.h"

// How jobs and their events lie in the tables. Only the store uses this.
namespace boresight::server {

// Follow it with a WHERE clause, and give its rows to JobSummary.
inline constexpr const char* kSelectJobs =
    "SELECT *, (SELECT event FROM events WHERE job_id = jobs.id ORDER BY sequence DESC LIMIT 1)"
    " AS last_event FROM jobs ";

// A job without its spec and result.
v1::Job JobSummary(Connection& db, const Query& row);

// These throw base::Error when there is no such job.
v1::JobState ReadState(Connection& db, const std::string& job_id);
std::string ReadVehicle(Connection& db, const std::string& job_id);
v1::Job ReadJob(Connection& db, const std::string& job_id);

// Stores the result of a job that has just ended, and tells the fleet what follows from it.
void CloseJob(Connection& db, const v1::Calibration& result);

// Numbers the event, dates it and stores it.
void AddEvent(Connection& db, const std::string& job_id, v1::JobEvent event);

// The only way in which a job's state changes, so that every change has its event.
void SetState(Connection& db, const std::string& job_id, v1::JobState state,
              const std::string& message, const std::optional<std::string>& server_id = {});

}  // namespace boresight::server
