#include "client/connection.h"

#include <fmt/core.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/create_channel_posix.h>

#include <thread>

#include "base/messages.h"
#include "base/status.h"

namespace boresight::client {
namespace {

using Clock = std::chrono::steady_clock;

// Attempts between the channel's own, which back off, fail without touching the network.
constexpr std::chrono::milliseconds kRetryPause{100};

bool IsLoopback(const std::string& address) {
  const std::string host = address.substr(0, address.rfind(':'));
  return host == "localhost" || host == "[::1]" ||
         (host.starts_with("127.") && host.find_first_not_of("0123456789.") == std::string::npos);
}

grpc::ChannelArguments CommonArguments() {
  grpc::ChannelArguments arguments;
  // A job holds its spec twice, and the spec may come near the default limit of 4 MiB.
  arguments.SetMaxReceiveMessageSize(64 << 20);
  return arguments;
}

}  // namespace

void CheckRequest(const google::protobuf::Message& request) {
  if (const auto fault = base::FindMalformedField(request)) {
    throw Error(v1::ERROR_REASON_INVALID_REQUEST, *fault + ".");
  }
}

Connection::Connection(const std::string& address, const ConnectOptions& options)
    : address_(address), reconnect_for_(options.reconnect_for) {
  grpc::ChannelArguments arguments = CommonArguments();
  if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);  // A queued job's watch is silent.
  // A new client should not inherit the back-off of an earlier one to the same address.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  channel_ = grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

Connection::Connection(const PrivateServerOptions& options)
    : private_server_(std::in_place, options),
      channel_(grpc::CreateCustomInsecureChannelFromFd(
          "private", private_server_->Socket().Release(), CommonArguments())) {}

void Connection::Call(const std::function<grpc::Status(grpc::ClientContext&)>& attempt,
                      const std::stop_token& stop) {
  std::optional<Clock::time_point> give_up;
  while (true) {
    const int64_t answers_before = answers_;
    grpc::ClientContext context;
    const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
    const grpc::Status status = attempt(context);
    if (status.ok()) return NoteAnswer();
    if (stop.stop_requested()) throw Error(v1::ERROR_REASON_INTERRUPTED, "Interrupted.");
    if (base::FromStatus(status).reason() != v1::ERROR_REASON_UNAVAILABLE) {
      throw base::FromStatus(status);
    }

    // A stream that delivered something was connected, so this is a new outage.
    if (!give_up || answers_ != answers_before) give_up = Clock::now() + reconnect_for_;
    // A server that has never answered is more likely a wrong address than a restart.
    if (answers_ == 0 || Clock::now() >= *give_up) throw Unreachable(status);
    std::this_thread::sleep_for(kRetryPause);
  }
}

Error Connection::Unreachable(const grpc::Status& status) const {
  return {v1::ERROR_REASON_UNAVAILABLE,
          private_server_ ? "The private server stopped before it had answered."
                          : fmt::format("Cannot reach the server at {}. Check the address, and "
                                        "that boresight-server is running. ({})",
                                        address_, status.error_message())};
}

}  // namespace boresight::client
