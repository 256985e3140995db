#pragma once

#include <grpcpp/impl/service_type.h>

#include <functional>
#include <memory>
#include <stop_token>

#include "server/api/gate.h"
#include "server/jobs/call_worker.h"
#include "server/jobs/painter.h"
#include "server/jobs/scheduler.h"
#include "server/store/store.h"

namespace boresight::server {

// What the handlers call.
struct Backend {
  Store& store;
  Scheduler& scheduler;
  CallWorker& inspector;
  CallWorker& evaluator;
  Painter& painter;
  int64_t max_upload_bytes;
  std::stop_token stopping;  // Tells calls that could last for ever to end.
  Gate& gate;
  Limits limits;
};

std::unique_ptr<grpc::Service> MakeAccessService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeCalibrationService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeCaptureService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeEventService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeFleetService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeImportService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeJobService(const Backend& backend);
std::unique_ptr<grpc::Service> MakeStationService(const Backend& backend);

// Runs a handler's body, and turns whatever it throws into a status.
grpc::Status Handle(const std::function<void()>& body);

struct Call {
  grpc::ServerContext* context;
  const char* method;
  Access access;
  bool awaits_client = false;
};

// The same, for a caller that the gate admits. Every RPC goes through this.
grpc::Status Handle(const Backend& backend, const Call& call,
                    const std::function<void(const Caller&)>& body);

// Calls `send` now and whenever `topic` may have changed, until it returns false, the caller hangs
// up, its token is revoked or the server stops.
void Watch(const Backend& backend, const grpc::ServerContext& context, const std::string& topic,
           std::chrono::milliseconds recheck_period, const std::function<bool()>& send);

// Sends a file to a stream of chunks.
template <typename Chunk>
void SendInChunks(const std::string& bytes, grpc::ServerWriter<Chunk>& writer) {
  for (size_t start = 0; start < bytes.size(); start += base::kChunkBytes) {
    Chunk chunk;
    chunk.set_data(bytes.substr(start, base::kChunkBytes));
    if (!writer.Write(chunk)) return;
  }
}

// Runs a task for a caller that waits for it.
internal::v1::Reply RunTask(const Backend& backend, const grpc::ServerContext& context,
                            const Caller& caller, const internal::v1::Task& task);

// The job with its `later_artifacts`, which are drawn first if they are pending.
v1::Job WithPictures(const Backend& backend, const grpc::ServerContext& context,
                     const Caller& caller, v1::Job job);

}  // namespace boresight::server
