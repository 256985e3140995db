#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>

#include "client/client.h"
#include "client/private_server.h"

namespace boresight::client {

// Throws Error for a request that protobuf would garble or the server could not parse.
void CheckRequest(const google::protobuf::Message& request);

// The channel to a server, and the rules for repeating a call. Not part of the library's interface.
class Connection {
 public:
  Connection(const std::string& address, const ConnectOptions& options);
  explicit Connection(const PrivateServerOptions& options);

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }

  // Makes attempts until one succeeds, and throws Error when there is no point in another. Every
  // call of the API is safe to repeat.
  void Call(const std::function<grpc::Status(grpc::ClientContext&)>& attempt,
            const std::stop_token& stop = {});

  // For streams, which show that the server is there before they end.
  void NoteAnswer() { ++answers_; }

  template <typename Stub, typename Request, typename Response>
  Response Unary(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                 const Request& request) {
    CheckRequest(request);
    Stub stub(channel_);
    Response response;
    Call([&](grpc::ClientContext& context) {
      context.set_deadline(std::chrono::system_clock::now() + kUnaryTimeout);
      return (stub.*method)(&context, request, &response);
    });
    return response;
  }

 private:
  // Long enough to inspect the largest upload.
  static constexpr std::chrono::minutes kUnaryTimeout{5};

  Error Unreachable(const grpc::Status& status) const;

  std::string address_;
  std::chrono::milliseconds reconnect_for_{0};
  std::optional<PrivateServer> private_server_;
  std::shared_ptr<grpc::Channel> channel_;
  std::atomic<int64_t> answers_ = 0;
};

}  // namespace boresight::client
