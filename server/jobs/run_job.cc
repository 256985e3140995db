#include "server/jobs/run_job.h"

#include <fmt/core.h>

#include <chrono>
#include <thread>
#include <utility>

#include "base/text.h"
#include "server/history/pixel_errors.h"
#include "server/history/relate.h"
#include "server/jobs/damage.h"
#include "server/jobs/past.h"
#include "server/jobs/picture_writer.h"
#include "server/log.h"
#include "server/metrics.h"

namespace boresight::server {
namespace {

using Clock = std::chrono::steady_clock;

// A worker may be killed for reasons that are not its job's, such as another process's appetite.
constexpr int kMaxAttempts = 3;

// Every stored event costs a sync, so progress within one stage is thinned to this.
constexpr std::chrono::milliseconds kProgressPeriod{250};

std::optional<internal::v1::Reply> Solve(Store& store, WorkerProcess& worker, const ClaimedJob& job,
                                         const Changes::Subscription& changes,
                                         const std::stop_token& stop, PictureWriter& pictures) {
  v1::Stage stage = v1::STAGE_UNSPECIFIED;
  Clock::time_point reported;
  return worker.Run(
      TaskOf(store, job),
      {.changes = changes,
       .still_wanted = [&] { return !stop.stop_requested() && store.queue.Holds(job.id); },
       .on_progress =
           [&](const v1::JobEvent& progress) {
             if (progress.stage() == stage && Clock::now() < reported + kProgressPeriod) return;
             store.queue.Report(job.id, progress);
             stage = progress.stage();
             reported = Clock::now();
           },
       .on_picture = [&](internal::v1::Picture& picture) { pictures.Add(std::move(picture)); }});
}

// Returns a word for the outcome.
std::string Attempt(Store& store, WorkerProcess& worker, const ClaimedJob& job,
                    const std::stop_token& stop) {
  const Changes::Subscription changes(store.changes, job.id);
  PictureWriter pictures(store.blobs);
  const std::optional<internal::v1::Reply> reply =
      Solve(store, worker, job, changes, stop, pictures);
  if (!reply) {
    store.queue.RequeueAtShutdown(job.id);
    return stop.stop_requested() ? "interrupted" : "cancelled";
  }
  if (reply->has_solution()) {
    const v1::Verdict verdict =
        FinishJob(store, job, pictures.Complete(reply->solution()), reply->solution().visit());
    return verdict == v1::VERDICT_UNSPECIFIED ? "cancelled" : v1::Verdict_Name(verdict);
  }
  const v1::Error& error = reply->error();
  LogWarning(error.message(), {job.id, job.spec.vehicle()});
  if (error.reason() == v1::ERROR_REASON_BLOB_MISSING) DropDamagedInputs(job.spec, store.blobs);
  if (error.reason() == v1::ERROR_REASON_WORKER_CRASHED && job.crashes + 1 < kMaxAttempts) {
    store.queue.RequeueAfterCrash(job.id);
  } else {
    store.queue.Fail(job.id, error);
  }
  return v1::ErrorReason_Name(error.reason());
}

// While this server lives no other will take the job, so it keeps trying: a full disk gets emptied.
void FailWhenPossible(Store& store, const std::string& job_id, const std::exception& fault,
                      const std::stop_token& stop) {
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
      std::this_thread::sleep_for(Changes::kRecheckPeriod);
    }
  }
}

}  // namespace

internal::v1::Task TaskOf(const Store& store, const ClaimedJob& job) {
  internal::v1::Task task;
  *task.mutable_calibrate()->mutable_spec() = job.spec;
  if (job.previous) *task.mutable_calibrate()->mutable_previous() = *job.previous;
  *task.mutable_calibrate()->mutable_layout() = store.layouts.OfJob(job.spec);
  return task;
}

v1::Verdict FinishJob(Store& store, const ClaimedJob& job, v1::Calibration result,
                      const internal::v1::Visit& visit) {
  // The store is locked for writing meanwhile, so the past cannot change once it has been read.
  return store.queue.Finish(
      job, std::move(result),
      [&](const auto& active, v1::Calibration& stored) {
        RelateToActive(active, stored, active ? ReadPast(store, *active, stored) : Past());
        StatePixelErrors(stored);
      },
      visit);
}

void RunJob(Store& store, WorkerProcess& worker, const ClaimedJob& job,
            const std::stop_token& stop) {
  const std::string owner = OwnerOf(job.spec);
  const About about = {job.id, owner};
  LogInfo(job.spec.survey() ? "started for station " + base::Quoted(job.spec.station())
                            : "started for vehicle " + base::Quoted(about.vehicle),
          about);
  const Clock::time_point start = Clock::now();
  std::string outcome = v1::ErrorReason_Name(v1::ERROR_REASON_INTERNAL);
  try {
    outcome = Attempt(store, worker, job, stop);
  } catch (const std::exception& fault) {
    LogError(fault.what(), about);
    FailWhenPossible(store, job.id, fault, stop);
  }
  CountAttempt(outcome, Clock::now() - start);
  LogInfo(outcome, about);
}

}  // namespace boresight::server
