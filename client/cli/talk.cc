#include "client/cli/talk.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cstdio>

#include "base/descriptor.h"
#include "base/messages.h"
#include "base/text.h"
#include "client/cli/progress.h"

namespace boresight::cli {
namespace {

using client::Client;

// A secret is ASCII, so this reads it whatever an editor or a shell has wrapped it in: a byte-order
// mark, UTF-16's zeros, line ends, quotes or a remark.
std::string ReadSecret(const std::string& file) {
  client::CheckReadable(file);
  std::string secret = base::Descriptor::Open(file, O_RDONLY).Read(1024);
  std::erase_if(secret, [](unsigned char c) { return c <= ' ' || c > '~'; });
  const std::string prefix = "boresight_";
  const size_t start = secret.rfind(prefix);
  return start == std::string::npos ? secret : secret.substr(start, prefix.size() + 64);
}

}  // namespace

bool IsPrivate(const Arguments& arguments) { return arguments.server.empty(); }

Client Connect(const Arguments& arguments) {
  if (IsPrivate(arguments)) {
    if (!arguments.tls &&
        (arguments.token + arguments.token_file + arguments.ca_file + arguments.certificate_file)
            .empty())
      return Client::StartPrivateServer();
    throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        "A token or TLS is given, but no server. Name it with --server or "
                        "BORESIGHT_SERVER; or drop them, to use a private one on this machine.");
  }
  client::ConnectOptions options = {
      .wait_for_server = arguments.wait_s.has_value(),
      .token = arguments.token_file.empty() ? arguments.token : ReadSecret(arguments.token_file),
      .tls = arguments.tls,
      .ca_file = arguments.ca_file,
      .certificate_file = arguments.certificate_file,
      .key_file = arguments.key_file,
      .allow_insecure = arguments.allow_insecure};
  if (arguments.wait_s) options.reconnect_for = std::chrono::seconds(*arguments.wait_s);
  return Client::Connect(arguments.server, options);
}

void Upload(const Client& client, std::span<const client::LocalFile> files) {
  Progress progress(stderr);
  client.Upload(files, [&](int64_t sent, int64_t total) { progress.ShowUpload(sent, total); });
}

void RequireName(const std::string& name, const Arguments& arguments, const std::string& key) {
  if (!name.empty()) return;
  throw client::Error(
      v1::ERROR_REASON_INVALID_INPUT,
      fmt::format("{0}: no {1} is named. Add `{1}: NAME`, or use --{1}.", arguments.file, key));
}

void AddUnits(const Arguments& arguments, google::protobuf::Map<std::string, std::string>& units) {
  for (const std::string& unit : arguments.units) {
    const size_t equals = unit.find('=');
    if (equals == std::string::npos) {
      throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                          fmt::format("--unit is '{}'. Give SENSOR=SERIAL.", unit));
    }
    units[unit.substr(0, equals)] = unit.substr(equals + 1);
  }
}

void Answer(const Arguments& arguments, const google::protobuf::Message& message,
            const std::string& text) {
  Print(arguments.json ? base::ToJson(message) : text);
}

void Print(std::string_view text) {
  fmt::print("{}", text);
  base::CheckSystemCall(std::fflush(stdout), "cannot write to standard output");
}

void Remark(std::string_view line) { fmt::print(stderr, "{}\n", base::Printable(line)); }

}  // namespace boresight::cli
