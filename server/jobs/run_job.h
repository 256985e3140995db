#pragma once

#include <stop_token>

#include "server/jobs/worker_process.h"
#include "server/store/store.h"

namespace boresight::server {

// What a worker needs to solve the job. None of it can change once the job has been submitted.
internal::v1::Task TaskOf(const Store& store, const ClaimedJob& job);

// Sets a solver's result against the vehicle's past, and stores it. Returns the verdict as stored.
v1::Verdict FinishJob(Store& store, const ClaimedJob& job, v1::Calibration result,
                      const internal::v1::Visit& visit = {});

// Takes a claimed job through a worker, and leaves it ended or queued again.
void RunJob(Store& store, WorkerProcess& worker, const ClaimedJob& job,
            const std::stop_token& stop);

}  // namespace boresight::server
