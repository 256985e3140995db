#include "client/connection.h"

#include <fmt/core.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/create_channel_posix.h>
#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <condition_variable>
#include <random>

#include "base/address.h"
#include "base/grpc_lifetime.h"
#include "base/messages.h"
#include "base/status.h"

namespace boresight::client {
namespace {

using Clock = std::chrono::steady_clock;

// Doubles with each failure, and is random so that a fleet does not come back all at once.
void Pause(int failures, const std::stop_token& stop) {
  constexpr int kFirstMs = 100;
  constexpr int kLongestMs = 2'000;
  thread_local std::minstd_rand random(std::random_device{}());
  const int most_ms = std::min(kFirstMs << std::min(failures, 5), kLongestMs);
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(
      lock, stop,
      std::chrono::milliseconds(std::uniform_int_distribution(most_ms / 2, most_ms)(random)),
      [] { return false; });
}

[[noreturn]] void RefuseSetting(const std::string& message) {
  throw Error(v1::ERROR_REASON_INVALID_REQUEST, message);
}

bool UsesTls(const ConnectOptions& options) {
  return options.tls || !options.ca_file.empty() || !options.certificate_file.empty() ||
         !options.key_file.empty();
}

std::string ReadPem(const std::filesystem::path& file, const std::string& kind) {
  if (file.empty()) return "";
  CheckReadable(file);
  std::string pem = base::ReadFile(file);
  if (pem.find(kind + "-----") == std::string::npos)
    RefuseSetting(fmt::format("{} holds no {}. Give a PEM file that does.", file.string(), kind));
  return pem;
}

std::shared_ptr<grpc::ChannelCredentials> CredentialsFor(const std::string& address,
                                                         const ConnectOptions& options) {
  if (!std::ranges::all_of(options.token, [](char c) { return c > ' ' && c <= '~'; }))
    RefuseSetting(
        "The token has spaces or other characters that no token has. Give only its secret.");
  if (options.certificate_file.empty() != options.key_file.empty())
    RefuseSetting("Give both the client's certificate and its key, or neither.");
  if (UsesTls(options)) {
    return grpc::SslCredentials({ReadPem(options.ca_file, "CERTIFICATE"),
                                 ReadPem(options.key_file, "PRIVATE KEY"),
                                 ReadPem(options.certificate_file, "CERTIFICATE")});
  }
  if (!options.token.empty() && !options.allow_insecure && !base::IsLoopback(address))
    RefuseSetting("Without TLS, anybody on the way to " + address +
                  " could read the token. Give --ca or --tls; or else --allow-insecure.");
  return grpc::InsecureChannelCredentials();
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
    : address_(address), options_(options) {
  base::KeepGrpcRunning();
  grpc::ChannelArguments arguments = CommonArguments();
  if (base::IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);  // A queued job's watch is silent.
  // A new client should not inherit the back-off of an earlier one to the same address.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  channel_ = grpc::CreateCustomChannel(address, CredentialsFor(address, options), arguments);
}

Connection::Connection(const PrivateServerOptions& options)
    : private_server_(std::in_place, options),
      channel_(grpc::CreateCustomInsecureChannelFromFd(
          "private", private_server_->Socket().Release(), CommonArguments())) {
  base::KeepGrpcRunning();
}

std::string Connection::UserName() {
  std::array<char, 4096> strings = {};
  passwd entry = {};
  passwd* found = nullptr;
  getpwuid_r(geteuid(), &entry, strings.data(), strings.size(), &found);
  std::array<char, 256> host = {};
  gethostname(host.data(), host.size() - 1);
  return fmt::format("{}@{}", found ? found->pw_name : std::to_string(geteuid()), host.data());
}

void Connection::Identify(grpc::ClientContext& context) const {
  context.AddMetadata(base::kUserKey, user_);
  if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
}

void Connection::Call(const std::function<grpc::Status(grpc::ClientContext&)>& attempt,
                      const std::stop_token& stop) {
  Clock::time_point give_up;
  for (int failures = 0;; Pause(failures++, stop)) {
    const int64_t answers_before = answers_;
    grpc::ClientContext context;
    Identify(context);
    const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
    const grpc::Status status = attempt(context);
    if (status.ok()) return NoteAnswer();
    if (stop.stop_requested()) throw Error(v1::ERROR_REASON_INTERRUPTED, "Interrupted.");
    const v1::ErrorReason reason = base::FromStatus(status).reason();
    const bool busy = reason == v1::ERROR_REASON_BUSY;
    if (!busy && reason != v1::ERROR_REASON_UNAVAILABLE) throw base::FromStatus(status);

    // A stream that delivered something was connected, so this is a new outage.
    if (!busy && answers_ != answers_before) failures = 0;
    if (failures == 0) give_up = Clock::now() + options_.reconnect_for;
    // A server that has never answered is more likely a wrong address than a restart.
    const bool hopeful = busy || answers_ > 0 || options_.wait_for_server;
    if (!hopeful || Clock::now() >= give_up)
      throw busy ? base::FromStatus(status) : Unreachable(status);
  }
}

Error Connection::Unreachable(const grpc::Status& status) const {
  return {v1::ERROR_REASON_UNAVAILABLE,
          private_server_
              ? "The private server stopped before it had answered."
              : fmt::format("Cannot reach the server at {}. Check the address, that "
                            "boresight-server is running, and {}. ({})",
                            address_,
                            UsesTls(options_) ? "that both ends have the right certificates"
                                              : "whether it needs TLS",
                            status.error_message())};
}

}  // namespace boresight::client
