#include <fmt/core.h>

#include "base/error.h"
#include "boresight/v1/capture_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/services.h"

namespace boresight::server {
namespace {

void ReceiveBlob(grpc::ServerReader<v1::UploadBlobRequest>& reader, const Backend& backend) {
  v1::UploadBlobRequest chunk;
  reader.Read(&chunk);
  const std::string sha256 = chunk.sha256();
  const int64_t size_bytes = chunk.size_bytes();
  backend.store.blobs.PathOf(sha256);  // Refuses a malformed hash before the bytes are sent.
  if (size_bytes > backend.max_upload_bytes) {
    throw base::Error(v1::ERROR_REASON_LIMIT_EXCEEDED,
                      fmt::format("The upload has {} bytes, and the server takes at most {}. Send "
                                  "a shorter capture, or raise its --max-upload-mb.",
                                  size_bytes, backend.max_upload_bytes));
  }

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
}

class CaptureService final : public v1::CaptureService::Service {
 public:
  explicit CaptureService(Backend backend) : backend_(std::move(backend)) {}

  grpc::Status FindMissingBlobs(grpc::ServerContext*, const v1::FindMissingBlobsRequest* request,
                                v1::FindMissingBlobsResponse* response) override {
    return Handle([&] {
      for (const std::string& sha256 : request->sha256()) {
        if (!backend_.store.blobs.Contains(sha256)) response->add_sha256(sha256);
      }
    });
  }

  grpc::Status UploadBlob(grpc::ServerContext*, grpc::ServerReader<v1::UploadBlobRequest>* reader,
                          v1::UploadBlobResponse*) override {
    return Handle([&] { ReceiveBlob(*reader, backend_); });
  }

  grpc::Status InspectInput(grpc::ServerContext* context, const v1::InspectInputRequest* request,
                            v1::InspectInputResponse* response) override {
    return Handle([&] {
      CheckInput(request->input(), backend_.store.blobs);
      internal::v1::Task task;
      *task.mutable_inspect() = request->input();
      const auto wanted = [&] {
        return !context->IsCancelled() && !backend_.stopping.stop_requested();
      };
      *response->mutable_inspection() = backend_.inspector.Run(task, wanted).inspection();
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
