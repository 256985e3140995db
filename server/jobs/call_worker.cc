#include "server/jobs/call_worker.h"

#include <chrono>

#include "base/error.h"

namespace boresight::server {
namespace {

base::Error Interrupted() { return {v1::ERROR_REASON_UNAVAILABLE, "The call was interrupted."}; }

}  // namespace

std::unique_lock<std::timed_mutex> AwaitTurn(std::timed_mutex& mutex,
                                             const std::function<bool()>& still_wanted) {
  std::unique_lock lock(mutex, std::defer_lock);
  while (still_wanted()) {
    if (lock.try_lock_for(std::chrono::milliseconds(200))) return lock;
  }
  throw Interrupted();
}

internal::v1::Reply CallWorker::Run(const internal::v1::Task& task,
                                    const std::function<bool()>& still_wanted,
                                    const PictureSink& on_picture) {
  return RunOn(worker_, task, still_wanted, on_picture);
}

internal::v1::Reply CallWorker::RunOnce(const std::filesystem::path& folder,
                                        const internal::v1::Task& task,
                                        const std::function<bool()>& still_wanted) {
  WorkerOptions options = options_;
  options.blobs_dir = folder;
  WorkerProcess worker(std::move(options));
  return RunOn(worker, task, still_wanted);
}

internal::v1::Reply CallWorker::RunOn(WorkerProcess& worker, const internal::v1::Task& task,
                                      const std::function<bool()>& still_wanted,
                                      const PictureSink& on_picture) {
  const Changes::Subscription changes(changes_, "call");  // Only a stopping server wakes it.
  // A caller that has gone gives up its place, and leaves the worker warm.
  const std::unique_lock turn = AwaitTurn(mutex_, still_wanted);
  WorkerProcess::Supervision supervision = {changes, still_wanted};
  if (on_picture) supervision.on_picture = on_picture;
  std::optional<internal::v1::Reply> reply = worker.Run(task, supervision);
  if (!reply) throw Interrupted();
  if (reply->has_error()) throw base::Error(reply->error());
  return std::move(*reply);
}

}  // namespace boresight::server
