#include "server/jobs/run_job.h"

#include <fmt/core.h>

#include <chrono>

#include "base/text.h"
#include "server/log.h"

namespace boresight::server {
namespace {

using Clock = std::chrono::steady_clock;

// A worker may be killed for reasons that are not its job's, such as another process's appetite.
constexpr int kMaxAttempts = 3;

// Every stored event costs a sync, so progress within one stage is thinned to this.
constexpr std::chrono::milliseconds kProgressPeriod{250};

std::optional<internal::v1::Reply> Solve(Store& store, WorkerProcess& worker, const ClaimedJob& job,
                                         const Changes::Subscription& changes,
                                         const std::stop_token& stop) {
  internal::v1::Task task;
  *task.mutable_calibrate()->mutable_spec() = job.spec;
  if (job.previous) *task.mutable_calibrate()->mutable_previous() = *job.previous;

  v1::Stage stage = v1::STAGE_UNSPECIFIED;
  Clock::time_point reported;
  return worker.Run(
      task, {.changes = changes,
             .still_wanted = [&] { return !stop.stop_requested() && store.queue.Holds(job.id); },
             .on_progress =
                 [&](const v1::JobEvent& progress) {
                   if (progress.stage() == stage && Clock::now() < reported + kProgressPeriod)
                     return;
                   store.queue.Report(job.id, progress);
                   stage = progress.stage();
                   reported = Clock::now();
                 }});
}

void Finish(Store& store, const ClaimedJob& job, const internal::v1::Solution& solution) {
  v1::Calibration result = solution.calibration();
  for (int i = 0; i < result.artifacts_size(); ++i) {
    const std::string& bytes = solution.artifact_data(i);
    result.mutable_artifacts(i)->set_sha256(store.blobs.Put(bytes));
    result.mutable_artifacts(i)->set_size_bytes(bytes.size());
  }
  store.queue.Finish(job, result);
  LogInfo(fmt::format("job {}: {}", job.id, v1::Verdict_Name(result.verdict())));
}

void Attempt(Store& store, WorkerProcess& worker, const ClaimedJob& job,
             const Changes::Subscription& changes, const std::stop_token& stop) {
  const std::optional<internal::v1::Reply> reply = Solve(store, worker, job, changes, stop);
  if (!reply) {
    LogInfo(fmt::format("job {}: {}", job.id, stop.stop_requested() ? "interrupted" : "cancelled"));
    store.queue.RequeueAtShutdown(job.id);
  } else if (reply->has_solution()) {
    Finish(store, job, reply->solution());
  } else {
    const v1::Error& error = reply->error();
    LogWarning(fmt::format("job {}: {}", job.id, error.message()));
    if (error.reason() == v1::ERROR_REASON_WORKER_CRASHED && job.crashes + 1 < kMaxAttempts) {
      store.queue.RequeueAfterCrash(job.id);
    } else {
      store.queue.Fail(job.id, error);
    }
  }
}

// While this server lives no other will take the job, so it keeps trying: a full disk gets emptied.
void FailWhenPossible(Store& store, const std::string& job_id, const std::exception& fault,
                      const Changes::Subscription& changes, const std::stop_token& stop) {
  LogError(fmt::format("job {}: {}", job_id, fault.what()));
  v1::Error error;
  error.set_reason(v1::ERROR_REASON_INTERNAL);
  error.set_message(
      fmt::format("The server could not run the job or store its result ({}). Check "
                  "its disk, then submit the job again.",
                  base::Printable(fault.what())));
  while (!stop.stop_requested()) {
    try {
      store.queue.Fail(job_id, error);
      return;
    } catch (const std::exception&) {
      changes.Wait();
    }
  }
}

}  // namespace

void RunJob(Store& store, WorkerProcess& worker, const ClaimedJob& job,
            const std::stop_token& stop) {
  LogInfo(fmt::format("job {}: started for vehicle {}", job.id, base::Quoted(job.spec.vehicle())));
  const Changes::Subscription changes(store.changes, job.id);
  try {
    Attempt(store, worker, job, changes, stop);
  } catch (const std::exception& fault) {
    FailWhenPossible(store, job.id, fault, changes, stop);
  }
}

}  // namespace boresight::server
