#include "server/serve.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "server/api/services.h"
#include "server/log.h"

namespace boresight::server {
namespace {

// How long calls in progress get to finish when the server stops. Clients repeat the rest.
constexpr std::chrono::milliseconds kGracePeriod{500};

// Threads inherit the mask, so from here on the signals arrive only at the descriptor.
base::Descriptor CatchStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return base::Descriptor(base::CheckSystemCall(signalfd(-1, &signals, SFD_CLOEXEC), "signalfd"));
}

void AwaitStop(const base::Descriptor& signals, const base::Descriptor& parent) {
  std::array<pollfd, 2> fds = {{{signals.get(), POLLIN, 0}, {parent.get(), POLLRDHUP, 0}}};
  TEMP_FAILURE_RETRY(poll(fds.data(), fds.size(), -1));
}

std::unique_ptr<Store> OpenStore(const std::filesystem::path& dir) {
  try {
    return std::make_unique<Store>(std::filesystem::absolute(dir));
  } catch (const std::exception& fault) {
    throw std::runtime_error(
        fmt::format("Cannot use the data folder {}: {}", dir.string(), fault.what()));
  }
}

std::unique_ptr<grpc::Server> Listen(grpc::ServerBuilder& builder, const std::string& address) {
  // Otherwise a second server shares the port silently, and clients reach either.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Watchers ping, to notice a connection that has died in silence.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  int port = 0;
  builder.AddListeningPort(address, grpc::InsecureServerCredentials(), &port);
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (!server) {
    throw std::runtime_error(fmt::format(
        "Cannot listen on {}. If another server has the port, stop it or change --listen.",
        address));
  }
  LogInfo(fmt::format("listening on {}:{}", address.substr(0, address.rfind(':')), port));
  return server;
}

std::unique_ptr<grpc::Server> ServeParent(grpc::ServerBuilder& builder,
                                          const base::Descriptor& parent) {
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  base::CheckSystemCall(fcntl(parent.get(), F_SETFL, O_NONBLOCK), "no socket to the client");
  // gRPC closes the copy when it likes; the original stays open to show the parent's end.
  grpc::AddInsecureChannelFromFd(server.get(), fcntl(parent.get(), F_DUPFD_CLOEXEC, 0));
  return server;
}

}  // namespace

void Serve(const ServerOptions& options) {
  const base::Descriptor parent(options.is_private ? base::kParentSocket : -1);
  const base::Descriptor signals = CatchStopSignals();

  const std::unique_ptr<Store> store = OpenStore(options.data_dir);
  LogInfo(fmt::format("data folder {}", options.data_dir.string()));
  const WorkerOptions worker = {store->blobs.dir(), options.worker_memory_mb};
  Scheduler scheduler(
      *store,
      {.workers = options.workers, .worker = worker, .only_watched_jobs = options.is_private});
  CallWorker inspector(store->changes, worker);
  CallWorker evaluator(store->changes, worker);
  const std::stop_source stopping;
  const Backend backend = {*store,
                           scheduler,
                           inspector,
                           evaluator,
                           int64_t{options.max_upload_mb} << 20,
                           stopping.get_token()};

  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  const std::array services = {MakeCalibrationService(backend), MakeCaptureService(backend),
                               MakeJobService(backend)};
  for (const auto& service : services) builder.RegisterService(service.get());
  const std::unique_ptr<grpc::Server> server =
      options.is_private ? ServeParent(builder, parent) : Listen(builder, options.listen);
  scheduler.Start();

  AwaitStop(signals, parent);
  server->GetHealthCheckService()->Shutdown();
  scheduler.Stop();  // Before the watches end, so that they tell of the jobs that it queues again.
  stopping.request_stop();
  store->changes.NotifyAll();
  server->Shutdown(std::chrono::system_clock::now() + kGracePeriod);
  LogInfo("stopped");
}

}  // namespace boresight::server
