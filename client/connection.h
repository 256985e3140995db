#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <grpcpp/support/sync_stream.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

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

  // Says who is calling. Call does this itself.
  void Identify(grpc::ClientContext& context) const;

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

  // The data of every chunk as one. A repeated call starts again from the first.
  template <typename Stub, typename Request, typename Chunk>
  std::string Download(std::unique_ptr<grpc::ClientReader<Chunk>> (Stub::*method)(
                           grpc::ClientContext*, const Request&),
                       const Request& request) {
    CheckRequest(request);
    Stub stub(channel_);
    std::string bytes;
    Call([&](grpc::ClientContext& context) {
      bytes.clear();
      const auto stream = (stub.*method)(&context, request);
      for (Chunk chunk; stream->Read(&chunk);) bytes += chunk.data();
      return stream->Finish();
    });
    return bytes;
  }

  // Every page as one.
  template <typename Method, typename Request>
  auto AllPages(Method method, Request request) {
    auto all = Unary(method, request);
    while (!all.next_page_token().empty()) {
      request.set_page_token(all.next_page_token());
      all.clear_next_page_token();
      all.MergeFrom(Unary(method, request));
    }
    return all;
  }

 private:
  // Long enough to inspect the largest upload.
  static constexpr std::chrono::minutes kUnaryTimeout{5};

  static std::string UserName();
  Error Unreachable(const grpc::Status& status) const;

  std::string address_;
  ConnectOptions options_ = {.reconnect_for = std::chrono::milliseconds(0)};
  std::string user_ = UserName();
  std::optional<PrivateServer> private_server_;
  std::shared_ptr<grpc::Channel> channel_;
  std::atomic<int64_t> answers_ = 0;
};

}  // namespace boresight::client
