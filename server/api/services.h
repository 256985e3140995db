#pragma once

#include <grpcpp/impl/service_type.h>

#include <functional>
#include <memory>
#include <stop_token>

#include "server/jobs/call_worker.h"
#include "server/jobs/scheduler.h"
#include "server/store/store.h"

namespace boresight::server {

// What the handlers call.
struct Backend {
  Store& store;
  Scheduler& scheduler;
  CallWorker& inspector;
  CallWorker& evaluator;
  int64_t max_upload_bytes;
  std::stop_token stopping;  // Tells calls that could last for ever to end.
};

std::unique_ptr<grpc::Service> MakeCalibrationService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeCaptureService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeJobService(const Backend& backend);

// Runs a handler's body, and turns whatever it throws into a status.
grpc::Status Handle(const std::function<void()>& body);

}  // namespace boresight::server
