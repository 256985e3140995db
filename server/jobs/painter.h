#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <stop_token>
#include <string>

#include "server/jobs/call_worker.h"
#include "server/store/store.h"

namespace boresight::server {

// Draws the pictures that a job put off, by solving it again from all that it was first given. It
// takes one job at a time, so those who ask for the same pictures share one drawing.
class Painter {
 public:
  Painter(Store& store, CallWorker& worker, std::stop_token stopping)
      : store_(store), worker_(worker), stopping_(std::move(stopping)) {}

  // Returns once the pictures of a job with `pictures_later` and a result are stored. A drawing
  // that has begun is finished even if its caller goes, so that a short timeout cannot keep it from
  // ever ending. Throws base::Error.
  Artifacts Draw(const std::string& job_id, const std::function<bool()>& still_wanted);

 private:
  v1::Calibration SolveAndDraw(const std::string& job_id);

  Store& store_;
  CallWorker& worker_;
  const std::stop_token stopping_;
  std::timed_mutex mutex_;
  std::set<std::string> unrepeatable_;  // Jobs that this program solves differently.
};

}  // namespace boresight::server
