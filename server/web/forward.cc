#include "server/web/forward.h"

#include <fmt/core.h>

#include "base/status.h"
#include "boresight/v1/job_service.pb.h"
#include "server/web/caching.h"

namespace boresight::server {
namespace {

namespace pb = google::protobuf;

std::unique_ptr<pb::Message> NewMessage(const pb::Descriptor* type) {
  return std::unique_ptr<pb::Message>(
      pb::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

// All of it for an empty name.
pb::Message& PartOf(pb::Message& message, std::string_view name) {
  if (name.empty()) return message;
  return *message.GetReflection()->MutableMessage(
      &message, message.GetDescriptor()->FindFieldByName(std::string(name)));
}

}  // namespace

// `buf lint` holds each request's name to that of its RPC, and each file has one service.
const pb::MethodDescriptor& RpcNamed(std::string_view name, const pb::DescriptorPool& pool) {
  const pb::Descriptor* request =
      pool.FindMessageTypeByName(fmt::format("boresight.v1.{}Request", name));
  if (request == nullptr) throw std::logic_error(fmt::format("there is no RPC {}", name));
  return *request->file()->service(0)->FindMethodByName(std::string(name));
}

// On the wire, a call with one response is a stream of one.
OwnCall::OwnCall(const Exchange& exchange, std::string_view rpc, const Message& request,
                 std::optional<std::chrono::seconds> timeout)
    : exchange_(exchange), path_(fmt::format("/{}/{}", RpcNamed(rpc).service()->full_name(), rpc)) {
  if (const std::string& secret = exchange.request.authorization; !secret.empty())
    context_.AddMetadata("authorization", secret);
  if (timeout) context_.set_deadline(std::chrono::system_clock::now() + *timeout);
  stream_ = grpc::TemplatedGenericStub<Message, Message>(exchange.site.api)
                .PrepareCall(&context_, path_, &queue_);
  stream_->StartCall(this);
  Await();
  stream_->WriteLast(request, {}, this);
  Await();
}

OwnCall::~OwnCall() {
  if (!is_finished_) {
    context_.TryCancel();
    Finish();
  }
  queue_.Shutdown();
}

bool OwnCall::Read(Message& response) {
  stream_->Read(&response, this);
  if (Await()) return true;
  const grpc::Status status = Finish();
  if (status.ok() || status.error_code() == grpc::DEADLINE_EXCEEDED) return false;
  if (status.error_code() == grpc::CANCELLED)  // Nobody else is left to tell.
    throw base::Error(v1::ERROR_REASON_UNAVAILABLE, "The server is stopping.");
  throw base::FromStatus(status);
}

void OwnCall::ReadOne(Message& response) {
  if (Read(response)) Finish();
}

bool OwnCall::Await() {
  constexpr std::chrono::milliseconds kLookPeriod{200};
  void* tag = nullptr;
  bool ok = false;
  while (queue_.AsyncNext(&tag, &ok, std::chrono::system_clock::now() + kLookPeriod) ==
         grpc::CompletionQueue::TIMEOUT) {
    if (exchange_.request.has_hung_up() || exchange_.site.backend.stopping.stop_requested())
      context_.TryCancel();
  }
  return ok;
}

grpc::Status OwnCall::Finish() {
  grpc::Status status;
  stream_->Finish(&status, this);
  Await();
  is_finished_ = true;
  return status;
}

v1::Job JobFor(const Exchange& exchange, const std::string& job_id) {
  v1::GetJobRequest request;
  request.set_job_id(job_id);
  v1::GetJobResponse response;
  OwnCall(exchange, "GetJob", request).ReadOne(response);
  return std::move(*response.mutable_job());
}

HttpResponse Forward(const Exchange& exchange) {
  const Route& route = exchange.route;
  const pb::MethodDescriptor& rpc = RpcNamed(route.rpc);
  const std::unique_ptr<pb::Message> request = NewMessage(rpc.input_type());
  SetFromJson(exchange.json, *request);
  SetFields(exchange.fields, PartOf(*request, route.within));
  if (request->ByteSizeLong() > GRPC_DEFAULT_MAX_RECV_MESSAGE_LENGTH) {
    return ErrorResponse(
        {v1::ERROR_REASON_LIMIT_EXCEEDED,
         fmt::format("As a message, the request is over {} MiB. Send less at once.",
                     GRPC_DEFAULT_MAX_RECV_MESSAGE_LENGTH >> 20)},
        413);
  }
  const std::unique_ptr<pb::Message> response = NewMessage(rpc.output_type());
  OwnCall(exchange, route.rpc, *request).ReadOne(*response);
  const pb::Message& answer = PartOf(*response, route.part);
  return route.Reads() ? TaggedJson(exchange.request, answer) : JsonResponse(answer);
}

HttpResponse AwaitJob(const Exchange& exchange) {
  Fields fields = exchange.fields;
  const std::optional<std::chrono::seconds> timeout = TakeTimeout(fields);
  v1::WatchJobRequest request;
  SetFields(fields, request);
  {
    OwnCall watch(exchange, exchange.route.rpc, request, timeout);
    for (v1::WatchJobResponse event; watch.Read(event) && !fields.contains("after_sequence");) {
    }
  }
  return TaggedJson(exchange.request, JobFor(exchange, request.job_id()));
}

}  // namespace boresight::server
