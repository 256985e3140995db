#pragma once

#include <mutex>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "server/jobs/worker_process.h"
#include "server/store/store.h"

namespace boresight::server {

// Feeds queued jobs to workers, with one thread for each worker.
class Scheduler {
 public:
  struct Options {
    int workers = 1;
    WorkerOptions worker;
    // For a private server, which must not begin jobs that its command will not wait for.
    bool only_watched_jobs = false;
    bool require_approval = false;  // No version becomes active by itself.
  };

  Scheduler(Store& store, Options options) : store_(store), options_(std::move(options)) {}
  ~Scheduler() { Stop(); }

  void Start();

  // Kills the workers and queues their jobs again.
  void Stop();

  void NoteWatched(const std::string& job_id);

 private:
  void Serve(const std::stop_token& stop);
  std::optional<ClaimedJob> Claim();

  Store& store_;
  const Options options_;
  std::mutex watched_mutex_;
  std::set<std::string> watched_;
  std::vector<std::jthread> threads_;
};

}  // namespace boresight::server
