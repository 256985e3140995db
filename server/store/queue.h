#pragma once

#include <functional>
#include <optional>
#include <string>

#include "boresight/internal/v1/visit.pb.h"
#include "boresight/v1/job.pb.h"
#include "server/store/changes.h"
#include "server/store/database.h"
#include "server/store/presence.h"

namespace boresight::server {

struct ClaimedJob {
  std::string id;
  v1::JobSpec spec;
  std::optional<v1::Calibration> previous;  // Active when the job was submitted.
  int crashes = 0;                          // Workers that have died on it.
};

// Jobs as a server that runs them sees them.
//
// A running job belongs to the server that claimed it, until that server ends it, gives it back or
// dies, or until it is cancelled. Every change below checks that in its own transaction, and does
// nothing to a job that this server no longer holds. That is why a job ends exactly once.
class Queue {
 public:
  Queue(Database& database, Changes& changes, const Presence& presence)
      : database_(database), changes_(changes), presence_(presence) {}

  // Takes the job whose turn it is. Vehicles that have no job running go first.
  std::optional<ClaimedJob> ClaimNext();

  // Takes this job, if it is queued.
  std::optional<ClaimedJob> Claim(const std::string& job_id);

  // A job that has ended, as its worker was given it.
  ClaimedJob Recall(const std::string& job_id) const;

  bool Holds(const std::string& job_id) const;

  void Report(const std::string& job_id, const v1::JobEvent& progress);

  // Changes a result in the light of the version that is active as it is stored, or that it checks.
  using Amend = std::function<void(const std::optional<v1::Calibration>& active, v1::Calibration&)>;

  // Stores the result, any new version or layout, what it says of its station, and the last event,
  // all or nothing. Returns the verdict as stored, if it was.
  v1::Verdict Finish(const ClaimedJob& job, v1::Calibration result, const Amend& amend = {},
                     const internal::v1::Visit& visit = {});

  void Fail(const std::string& job_id, const v1::Error& error);

  void RequeueAfterCrash(const std::string& job_id);
  void RequeueAtShutdown(const std::string& job_id);

  // Requeues the running jobs of servers that have died.
  void RequeueOrphans();

 private:
  void ChangeIfHeldBy(const std::string& server_id, const std::string& job_id,
                      const Database::Transaction& change);

  Database& database_;
  Changes& changes_;
  const Presence& presence_;
};

}  // namespace boresight::server
