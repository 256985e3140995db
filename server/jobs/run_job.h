#pragma once

#include <stop_token>

#include "server/jobs/worker_process.h"
#include "server/store/store.h"

namespace boresight::server {

// Takes a claimed job through a worker, and leaves it ended or queued again.
void RunJob(Store& store, WorkerProcess& worker, const ClaimedJob& job,
            const std::stop_token& stop);

}  // namespace boresight::server
