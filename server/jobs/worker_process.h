#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>

#include "base/descriptor.h"
#include "base/process.h"
#include "boresight/internal/v1/worker.pb.h"
#include "server/store/changes.h"

namespace boresight::server {

struct WorkerOptions {
  std::filesystem::path blobs_dir;
  int memory_mb = 0;
  std::chrono::seconds time_limit = std::chrono::hours(1);  // For each task.
  bool in_background = false;  // It gives way to the server, which has others to answer.
};

// The server's handle on one worker: this same program, started again with --worker. The process
// serves task after task, because loading its libraries takes about as long as a small job.
class WorkerProcess {
 public:
  struct Supervision {
    // `still_wanted` is asked whenever this wakes.
    const Changes::Subscription& changes;
    std::function<bool()> still_wanted;
    std::function<void(const v1::JobEvent&)> on_progress = [](const v1::JobEvent&) {};
    // It may take the data.
    std::function<void(internal::v1::Picture&)> on_picture = [](internal::v1::Picture&) {};
  };

  explicit WorkerProcess(WorkerOptions options) : options_(std::move(options)) {}

  // Starts the process unless it is running. It does not wait for it to be ready.
  void Start();

  // Returns the last reply, which is ERROR_REASON_WORKER_CRASHED when the process dies, and
  // ERROR_REASON_LIMIT_EXCEEDED when its time is up. When the task is no longer wanted, it kills
  // the process and returns nothing.
  std::optional<internal::v1::Reply> Run(const internal::v1::Task& task,
                                         const Supervision& supervision);

 private:
  std::optional<internal::v1::Reply> Converse(const internal::v1::Task& task,
                                              const Supervision& supervision);
  internal::v1::Reply CrashReply();
  internal::v1::Reply TimeOut();

  WorkerOptions options_;
  base::Descriptor socket_;
  std::optional<base::Process> process_;
};

}  // namespace boresight::server
