#include "client/private_server.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>

namespace boresight::client {
namespace {

namespace fs = std::filesystem;

fs::path FindServer() {
  const fs::path name = "boresight-server";
  std::error_code error;
  const fs::path beside = fs::read_symlink("/proc/self/exe", error).replace_filename(name);
  return !error && fs::exists(beside, error) ? beside : name;
}

}  // namespace

PrivateServer::PrivateServer(const PrivateServerOptions& options) {
  base::Process::Options launch = {
      .program = options.program.empty() ? FindServer() : options.program,
      .arguments = {"--private"}};
  if (!options.data_dir.empty()) {
    launch.arguments.insert(launch.arguments.end(), {"--data-dir", options.data_dir.string()});
  }
  try {
    auto [ours, theirs] = base::Descriptor::SocketPair();
    base::CheckSystemCall(fcntl(ours.get(), F_SETFL, O_NONBLOCK), "fcntl");
    launch.descriptors[base::kParentSocket] = theirs.get();
    process_.emplace(launch);
    socket_ = std::move(ours);
  } catch (const std::system_error& error) {
    throw Error(v1::ERROR_REASON_UNAVAILABLE,
                fmt::format("No server was named, and a private one is not to be had: {}. Install "
                            "it, or name a running server with --server.",
                            error.what()));
  }
}

PrivateServer::~PrivateServer() {
  shutdown(socket_.get(), SHUT_RDWR);  // Unlike close, this does not wait for gRPC's copy.
  process_->Wait();
}

base::Descriptor PrivateServer::Socket() const {
  return base::Descriptor(base::CheckSystemCall(fcntl(socket_.get(), F_DUPFD_CLOEXEC, 0), "dup"));
}

}  // namespace boresight::client
