#pragma once

#include <functional>
#include <mutex>

#include "server/jobs/worker_process.h"

namespace boresight::server {

// Reads inputs in a worker of its own, so that an inspection never waits behind a job.
class Inspector {
 public:
  Inspector(Changes& changes, WorkerOptions options)
      : changes_(changes), worker_(std::move(options)) {}

  // Throws base::Error.
  v1::Inspection Inspect(const v1::Input& input, const std::function<bool()>& still_wanted);

 private:
  Changes& changes_;
  std::mutex mutex_;
  WorkerProcess worker_;
};

}  // namespace boresight::server
