#pragma once

#include <functional>
#include <mutex>

#include "server/jobs/worker_process.h"

namespace boresight::server {

// Throws base::Error if the caller gives up first.
std::unique_lock<std::timed_mutex> AwaitTurn(std::timed_mutex& mutex,
                                             const std::function<bool()>& still_wanted);

// A worker for tasks whose caller waits for the answer, so that they never queue behind a job. It
// takes one at a time.
class CallWorker {
 public:
  CallWorker(Changes& changes, WorkerOptions options)
      : changes_(changes), options_(options), worker_(std::move(options)) {}

  using PictureSink = std::function<void(internal::v1::Picture&)>;

  // Throws base::Error.
  internal::v1::Reply Run(const internal::v1::Task& task, const std::function<bool()>& still_wanted,
                          const PictureSink& on_picture = {});

  // The same in a process of its own, which is given `folder` in place of the blobs' and has ended
  // when this returns.
  internal::v1::Reply RunOnce(const std::filesystem::path& folder, const internal::v1::Task& task,
                              const std::function<bool()>& still_wanted);

 private:
  internal::v1::Reply RunOn(WorkerProcess& worker, const internal::v1::Task& task,
                            const std::function<bool()>& still_wanted,
                            const PictureSink& on_picture = {});

  Changes& changes_;
  WorkerOptions options_;
  std::timed_mutex mutex_;
  WorkerProcess worker_;
};

}  // namespace boresight::server
