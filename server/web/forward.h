#pragma once

#include <google/protobuf/descriptor.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <chrono>
#include <memory>
#include <optional>

#include "boresight/v1/job.pb.h"
#include "server/web/routes.h"

// HTTP requests become calls of the server's own gRPC API, so both have one set of rules.
namespace boresight::server {

const google::protobuf::MethodDescriptor& RpcNamed(
    std::string_view name, const google::protobuf::DescriptorPool& pool =
                               *google::protobuf::DescriptorPool::generated_pool());

// A call with the client's token, which is cancelled if the client hangs up or the server stops.
// Failures throw base::Error.
class OwnCall {
 public:
  OwnCall(const Exchange& exchange, std::string_view rpc, const google::protobuf::Message& request,
          std::optional<std::chrono::seconds> timeout = {});
  OwnCall(const OwnCall&) = delete;
  OwnCall& operator=(const OwnCall&) = delete;
  ~OwnCall();

  // Returns false when a stream has ended, or the time is up.
  bool Read(google::protobuf::Message& response);

  // For a call with one response.
  void ReadOne(google::protobuf::Message& response);

 private:
  using Message = google::protobuf::Message;

  bool Await();
  grpc::Status Finish();

  const Exchange& exchange_;
  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::string path_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Message, Message>> stream_;
  bool is_finished_ = false;
};

v1::Job JobFor(const Exchange& exchange, const std::string& job_id);

// Answers with what the route's RPC does.
HttpResponse Forward(const Exchange& exchange);

// The fields are those of WatchJobRequest, and kTimeoutParameter.
HttpResponse AwaitJob(const Exchange& exchange);

}  // namespace boresight::server
