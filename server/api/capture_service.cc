#include <fmt/core.h>

#include "base/error.h"
#include "boresight/v1/capture_service.grpc.pb.h"
#include "core/render/target_sheet.h"
#include "core/sensors/input_error.h"
#include "server/api/checks.h"
#include "server/api/services.h"
#include "server/convert/targets.h"
#include "server/jobs/damage.h"
#include "server/metrics.h"

namespace boresight::server {
namespace {

void CheckRoom(const Backend& backend, const Caller& caller, int64_t size_bytes) {
  const auto refuse = [](const std::string& message) {
    throw base::Error(v1::ERROR_REASON_LIMIT_EXCEEDED, message);
  };
  if (size_bytes > backend.max_upload_bytes) {
    refuse(
        fmt::format("The upload has {} bytes, and the server takes at most {}. Send "
                    "a shorter capture, or raise its --max-upload-mb.",
                    size_bytes, backend.max_upload_bytes));
  }
  const Limits& limits = backend.limits;
  if (caller.IsVehicle() && backend.store.uploads.BytesInLastDay(caller.vehicle) + size_bytes >
                                int64_t{limits.vehicle_mb_a_day} << 20) {
    refuse(
        fmt::format("With this, the vehicle would have uploaded more than {} MiB in a day. Wait, "
                    "or raise the server's --max-vehicle-mb-a-day.",
                    limits.vehicle_mb_a_day));
  }
  // What is left lets the jobs that were acknowledged store their results.
  if (backend.store.blobs.FreeBytes() - std::max<int64_t>(size_bytes, 0) <
      int64_t{limits.least_free_mb} << 20) {
    refuse(
        fmt::format("The server's disk would have less than its --min-free-mb of {} left. Have an "
                    "operator make room, then send it again.",
                    limits.least_free_mb));
  }
}

void ReceiveBlob(grpc::ServerReader<v1::UploadBlobRequest>& reader, const Backend& backend,
                 const Caller& caller) {
  v1::UploadBlobRequest chunk;
  reader.Read(&chunk);
  const std::string sha256 = chunk.sha256();
  const int64_t size_bytes = chunk.size_bytes();
  backend.store.blobs.PathOf(sha256);  // Refuses a malformed hash before the bytes are sent.
  CheckRoom(backend, caller, size_bytes);

  Blobs::Writer blob(backend.store.blobs);
  int64_t received = 0;
  do {
    received += std::ssize(chunk.data());
    if (received > size_bytes) break;
    blob.Append(chunk.data());
  } while (reader.Read(&chunk));
  if (received != size_bytes) {
    throw base::Error(v1::ERROR_REASON_BLOB_MISMATCH,
                      fmt::format("The upload has {} bytes than its size_bytes of {}. If the file "
                                  "was still being written, send it again.",
                                  received > size_bytes ? "more" : "fewer", size_bytes));
  }
  blob.Commit(sha256);
  if (caller.IsVehicle()) backend.store.uploads.Add(caller.vehicle, sha256, size_bytes);
  CountUpload(size_bytes);
}

TargetSheet DrawSheet(const v1::DrawTargetRequest& request) {
  if (!request.target().has_board()) RefuseInput("Only a board can be drawn. Name one.");
  try {
    Job job;
    AddTarget(request.target(), /*blobs_dir=*/{}, job);
    return DrawTargetSheet(job.boards.front(), request.format());
  } catch (const InputError& error) {
    RefuseInput(error.what());
  }
}

class CaptureService final : public v1::CaptureService::Service {
 public:
  explicit CaptureService(Backend backend) : backend_(std::move(backend)) {}

  grpc::Status FindMissingBlobs(grpc::ServerContext* context,
                                const v1::FindMissingBlobsRequest* request,
                                v1::FindMissingBlobsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      for (const std::string& sha256 : request->sha256()) {
        if (!IsUploaded(sha256, caller, backend_.store) ||
            !VerifyBlob(backend_.store.blobs, sha256))
          response->add_sha256(sha256);
      }
    });
  }

  grpc::Status UploadBlob(grpc::ServerContext* context,
                          grpc::ServerReader<v1::UploadBlobRequest>* reader,
                          v1::UploadBlobResponse*) override {
    return Handle(backend_, {context, __func__, Access::kSubmit, /*awaits_client=*/true},
                  [&](const Caller& caller) { ReceiveBlob(*reader, backend_, caller); });
  }

  grpc::Status InspectInput(grpc::ServerContext* context, const v1::InspectInputRequest* request,
                            v1::InspectInputResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      CheckUploaded(request->input(), caller, backend_.store);
      CheckInput(request->input(), backend_.store.blobs);
      internal::v1::Task task;
      *task.mutable_inspect() = request->input();
      *response->mutable_inspection() = RunTask(backend_, *context, caller, task).inspection();
    });
  }

  grpc::Status DrawTarget(grpc::ServerContext* context, const v1::DrawTargetRequest* request,
                          v1::DrawTargetResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller&) {
      TargetSheet sheet = DrawSheet(*request);
      response->set_data(std::move(sheet.bytes));
      response->set_job_lines(sheet.job_lines);
    });
  }

 private:
  const Backend backend_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeCaptureService(const Backend& backend) {
  return std::make_unique<CaptureService>(backend);
}

}  // namespace boresight::server
