// The part of Client that talks to CaptureService.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "base/digest.h"
#include "base/text.h"
#include "boresight/v1/capture_service.grpc.pb.h"
#include "client/client.h"
#include "client/connection.h"

namespace boresight::client {
namespace {

using CaptureStub = v1::CaptureService::Stub;

// A server holds a few messages of each upload, and a whole fleet may be uploading. Its
// allocator maps fresh pages for anything of 128 KiB or more.
constexpr size_t kMessageBytes = 120 << 10;

struct Blob {
  v1::Input input;
  int64_t size_bytes = 0;
  std::function<void(const base::ChunkSink&)> read;  // From the start, each time it is called.
};

// Gives a fault the name of the blob that was being sent.
void NamingBlob(const Blob& blob, const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    throw Error(error.reason(), fmt::format("{}: {}", blob.input.name(), error.what()));
  } catch (const std::system_error& error) {
    throw Error(v1::ERROR_REASON_INVALID_INPUT,
                fmt::format("{}: {}. Leave it in place until it is uploaded.", blob.input.name(),
                            error.what()));
  }
}

class Uploader {
 public:
  Uploader(Connection& connection, const UploadProgress& progress, std::vector<const Blob*> blobs)
      : connection_(connection),
        progress_(progress),
        stub_(connection.channel()),
        waiting_(std::move(blobs)) {
    for (const Blob* blob : waiting_) total_bytes_ += blob->size_bytes;
  }

  void SendAll() {
    if (waiting_.size() > 1) SendOverlapped();
    for (const Blob* blob : waiting_) NamingBlob(*blob, [&] { SendUntilStored(*blob); });
  }

 private:
  using Stream = grpc::ClientWriter<v1::UploadBlobRequest>;

  struct Transfer {
    const Blob* blob = nullptr;
    grpc::ClientContext context;
    v1::UploadBlobResponse response;
    std::unique_ptr<Stream> stream;
  };

  // Sends each blob while the server syncs the ones before and their answers travel. It stops at
  // the first failure, and leaves waiting whatever is not stored.
  void SendOverlapped() {
    std::vector<const Blob*> left;
    const auto finish = [&](Transfer& transfer) {
      if (transfer.stream->Finish().ok()) return;
      left.push_back(transfer.blob);
      done_bytes_ -= transfer.blob->size_bytes;
    };
    constexpr size_t kMostUnanswered = 7;
    std::deque<std::unique_ptr<Transfer>> unanswered;
    auto next = waiting_.begin();
    for (; next != waiting_.end() && left.empty(); ++next) {
      const Blob& blob = **next;
      auto current = std::make_unique<Transfer>();
      current->blob = &blob;
      connection_.Identify(current->context);
      current->stream = stub_.UploadBlob(&current->context, &current->response);
      NamingBlob(blob, [&] { Write(blob, *current->stream); });
      done_bytes_ += blob.size_bytes;
      unanswered.push_back(std::move(current));
      if (unanswered.size() <= kMostUnanswered) continue;
      finish(*unanswered.front());
      unanswered.pop_front();
    }
    for (const auto& transfer : unanswered) finish(*transfer);
    left.insert(left.end(), next, waiting_.end());
    waiting_ = std::move(left);
  }

  void SendUntilStored(const Blob& blob) {
    connection_.Call([&](grpc::ClientContext& context) {
      v1::UploadBlobResponse response;
      const auto stream = stub_.UploadBlob(&context, &response);
      Write(blob, *stream);
      return stream->Finish();
    });
    done_bytes_ += blob.size_bytes;
  }

  void Write(const Blob& blob, Stream& stream) const {
    v1::UploadBlobRequest chunk;
    chunk.set_sha256(blob.input.sha256());
    chunk.set_size_bytes(blob.size_bytes);
    stream.Write(chunk);
    chunk.Clear();
    int64_t sent_bytes = done_bytes_;
    int64_t told_bytes = done_bytes_;
    blob.read([&](std::string_view bytes) {
      for (size_t start = 0; start < bytes.size(); start += kMessageBytes) {
        chunk.mutable_data()->assign(bytes.substr(start, kMessageBytes));
        if (!stream.Write(chunk)) return false;  // Finish says why.
      }
      sent_bytes += std::ssize(bytes);
      if (progress_ && (sent_bytes - told_bytes >= static_cast<int64_t>(base::kChunkBytes) ||
                        sent_bytes >= done_bytes_ + blob.size_bytes))
        progress_(told_bytes = sent_bytes, total_bytes_);
      return true;
    });
    stream.WritesDone();
  }

  Connection& connection_;
  const UploadProgress& progress_;
  CaptureStub stub_;
  std::vector<const Blob*> waiting_;
  int64_t total_bytes_ = 0;
  int64_t done_bytes_ = 0;
};

void SendMissing(Connection& connection, const std::map<std::string, Blob>& blobs_by_hash,
                 const UploadProgress& progress) {
  v1::FindMissingBlobsRequest request;
  for (const auto& [sha256, blob] : blobs_by_hash) request.add_sha256(sha256);
  const auto missing = connection.Unary(&CaptureStub::FindMissingBlobs, request);
  std::vector<const Blob*> blobs;
  for (const std::string& sha256 : missing.sha256()) blobs.push_back(&blobs_by_hash.at(sha256));
  // The longest sync then overlaps with the rest.
  std::ranges::stable_sort(blobs, std::greater(), &Blob::size_bytes);
  Uploader(connection, progress, std::move(blobs)).SendAll();
}

void InChunks(std::string_view bytes, const base::ChunkSink& sink) {
  for (size_t start = 0; start < bytes.size(); start += base::kChunkBytes) {
    if (!sink(bytes.substr(start, base::kChunkBytes))) return;
  }
}

v1::Input UploadMessage(Connection& connection, const google::protobuf::Message& message,
                        v1::InputType type, const std::string& name) {
  CheckRequest(message);
  const std::string bytes = message.SerializeAsString();
  v1::Input input;
  input.set_sha256(base::Sha256Of(bytes));
  input.set_type(type);
  input.set_name(base::Printable(name));
  const auto read = [&](const base::ChunkSink& sink) { InChunks(bytes, sink); };
  SendMissing(connection, {{input.sha256(), {input, std::ssize(bytes), read}}}, {});
  return input;
}

}  // namespace

void Client::Upload(std::span<const LocalFile> files, const UploadProgress& progress) const {
  std::map<std::string, Blob> blobs_by_hash;
  for (const LocalFile& file : files) {
    const auto read = [&file](const base::ChunkSink& sink) {
      file.load ? InChunks(file.load(), sink) : base::ReadChunks(file.path, sink);
    };
    blobs_by_hash.try_emplace(file.input.sha256(), Blob{file.input, file.size_bytes, read});
  }
  SendMissing(*connection_, blobs_by_hash, progress);
}

v1::Input Client::Upload(const v1::PointCloud& cloud, const std::string& name) const {
  return UploadMessage(*connection_, cloud, v1::INPUT_TYPE_POINT_CLOUD, name);
}

v1::Input Client::Upload(const v1::LaserScan& scan, const std::string& name) const {
  // ROS drivers write "no limit" as infinity.
  v1::LaserScan finite = scan;
  if (std::isinf(scan.range_max_m())) finite.clear_range_max_m();
  return UploadMessage(*connection_, finite, v1::INPUT_TYPE_LASER_SCAN, name);
}

v1::Input Client::Upload(const v1::Image& image, const std::string& name) const {
  return UploadMessage(*connection_, image, v1::INPUT_TYPE_IMAGE, name);
}

v1::Inspection Client::Inspect(const v1::Input& input) const {
  v1::InspectInputRequest request;
  *request.mutable_input() = input;
  return connection_->Unary(&CaptureStub::InspectInput, request).inspection();
}

v1::DrawTargetResponse Client::DrawTarget(const v1::Target& target,
                                          const std::string& format) const {
  v1::DrawTargetRequest request;
  *request.mutable_target() = target;
  request.set_format(format);
  return connection_->Unary(&CaptureStub::DrawTarget, request);
}

}  // namespace boresight::client
