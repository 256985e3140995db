#include "server/jobs/scheduler.h"

#include "server/jobs/run_job.h"
#include "server/log.h"

namespace boresight::server {

void Scheduler::Start() {
  for (int i = 0; i < options_.workers; ++i) {
    threads_.emplace_back([this](const std::stop_token& stop) { Serve(stop); });
  }
}

void Scheduler::Stop() {
  for (std::jthread& thread : threads_) thread.request_stop();
  store_.changes.NotifyAll();
  threads_.clear();
}

void Scheduler::NoteWatched(const std::string& job_id) {
  if (!options_.only_watched_jobs) return;
  const std::scoped_lock lock(watched_mutex_);
  watched_.insert(job_id);
  store_.changes.Notify(Changes::kQueueTopic);
}

void Scheduler::Serve(const std::stop_token& stop) {
  WorkerProcess worker(options_.worker);
  const Changes::Subscription changes(store_.changes, Changes::kQueueTopic);
  bool warm_up = true;
  std::string last_fault;  // A full disk gives the same one five times a second.
  while (!stop.stop_requested()) {
    try {
      // Ahead of the next job, but only once, so that a worker that cannot start does not spin.
      if (std::exchange(warm_up, false) && !options_.only_watched_jobs) worker.Start();
      if (std::optional<ClaimedJob> job = Claim()) {
        // It may have been queued before the server had this setting.
        if (options_.require_approval) job->spec.set_no_activate(true);
        RunJob(store_, worker, *job, stop);
        warm_up = true;
        last_fault.clear();
        continue;
      }
    } catch (const std::exception& fault) {
      if (std::exchange(last_fault, fault.what()) != fault.what())
        LogError("cannot take a job from the queue: " + last_fault);
    }
    changes.Wait();
  }
}

std::optional<ClaimedJob> Scheduler::Claim() {
  store_.queue.RequeueOrphans();
  if (!options_.only_watched_jobs) return store_.queue.ClaimNext();
  const std::scoped_lock lock(watched_mutex_);
  for (const std::string& job_id : watched_) {
    if (std::optional<ClaimedJob> job = store_.queue.Claim(job_id)) return job;
  }
  return std::nullopt;
}

}  // namespace boresight::server
