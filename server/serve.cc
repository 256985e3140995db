#include "server/serve.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>
#include <malloc.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "base/address.h"
#include "base/grpc_lifetime.h"
#include "server/api/open_streams.h"
#include "server/api/services.h"
#include "server/grpc_tls.h"
#include "server/jobs/janitor.h"
#include "server/log.h"
#include "server/web/dispatch.h"
#include "server/webhooks/courier.h"

namespace boresight::server {
namespace {

// How long calls in progress get to finish when the server stops. Clients repeat the rest.
constexpr std::chrono::milliseconds kGracePeriod{500};

// Threads inherit the mask, so from here on the signals arrive only at the descriptor.
base::Descriptor Catch(const std::vector<int>& numbers) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : numbers) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return base::Descriptor(base::CheckSystemCall(signalfd(-1, &signals, SFD_CLOEXEC), "signalfd"));
}

// Meanwhile it keeps the watch, if there is one.
void AwaitStop(const base::Descriptor& stop, const base::Descriptor& parent,
               const base::Descriptor& renew, std::optional<TlsWatch>& watch) {
  while (true) {
    std::array<pollfd, 3> fds = {
        {{stop.get(), POLLIN, 0}, {parent.get(), POLLRDHUP, 0}, {renew.get(), POLLIN, 0}}};
    TEMP_FAILURE_RETRY(poll(fds.data(), fds.size(), watch ? TlsWatch::kPeriod.count() : -1));
    if (!watch || fds[0].revents != 0 || fds[1].revents != 0) return;
    const bool is_asked = fds[2].revents != 0;
    if (is_asked) renew.Read(sizeof(signalfd_siginfo));
    watch->Look(is_asked);
  }
}

// A fleet's connections and watches need more than the usual 1024 descriptors. Left to itself,
// malloc would keep each burst of uploads, in an arena for every thread.
void FitForAFleet() {
  rlimit files = {};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 65'536));
  setrlimit(RLIMIT_NOFILE, &files);
  mallopt(M_ARENA_MAX, 4);
  mallopt(M_MMAP_THRESHOLD, 128 << 10);
}

std::string WithPort(const std::string& address, int port) {
  return fmt::format("{}:{}", address.substr(0, address.rfind(':')), port);
}

std::unique_ptr<grpc::Server> Listen(grpc::ServerBuilder& builder, const std::string& address,
                                     const std::shared_ptr<GrpcTls>& tls) {
  // Otherwise a second server shares the port silently, and clients reach either.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Watchers ping, to notice a connection that has died in silence.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  // So does the server, or a vehicle that drives out of range would keep its calls.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // A fixed window bounds what each upload can have waiting in memory.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 256 << 10);
  int port = 0;
  builder.AddListeningPort(address, tls ? tls : grpc::InsecureServerCredentials(), &port);
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (!server) {
    throw std::runtime_error(fmt::format(
        "Cannot listen on {}. If another server has the port, stop it or change --listen.",
        address));
  }
  LogInfo("listening on " + WithPort(address, port));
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

std::unique_ptr<HttpServer> ServeHttp(const ServerOptions& options, const Tls& tls,
                                      const Backend& backend, grpc::Server& server) {
  if (options.http.empty()) return nullptr;
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  const Site site = {backend, server.InProcessChannel(arguments), options.workers,
                     !options.require_tokens && base::IsLoopback(options.http),
                     base::HostOf(options.http)};
  auto http = std::make_unique<HttpServer>(
      options.http, tls, [site](const HttpRequest& request) { return Dispatch(site, request); });
  LogInfo("serving HTTP on " + WithPort(options.http, http->port()));
  return http;
}

}  // namespace

void Serve(const ServerOptions& options) {
  const base::Descriptor parent(options.is_private ? base::kParentSocket : -1);
  const bool has_tls = !options.tls.certificate.empty();
  const base::Descriptor stop = Catch({SIGTERM, SIGINT});
  const base::Descriptor renew = has_tls ? Catch({SIGHUP}) : base::Descriptor();
  FitForAFleet();

  const Tls tls = ReadTls(options.tls);
  const std::unique_ptr<Store> store = OpenStore(options.data_dir);
  LogInfo(fmt::format("data folder {}", options.data_dir.string()));
  if (options.require_tokens && store->tokens.List({.size = 1}).items.empty())
    LogWarning(
        "there are no tokens yet; make one with `boresight-server token NAME --role operator`");
  const WorkerOptions worker = {store->blobs.dir(), options.worker_memory_mb,
                                std::chrono::seconds(options.max_job_seconds), !options.is_private};
  Scheduler scheduler(*store, {.workers = options.workers,
                               .worker = worker,
                               .only_watched_jobs = options.is_private,
                               .require_approval = options.require_approval});
  CallWorker inspector(store->changes, worker);
  CallWorker evaluator(store->changes, worker);
  Gate gate(store->tokens, options.require_tokens, options.limits);
  const std::stop_source stopping;
  Painter painter(*store, evaluator, stopping.get_token());
  const Backend backend = {*store,
                           scheduler,
                           inspector,
                           evaluator,
                           painter,
                           int64_t{options.max_upload_mb} << 20,
                           stopping.get_token(),
                           gate,
                           options.limits};

  base::KeepGrpcRunning();
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  const auto grpc_tls = has_tls ? std::make_shared<GrpcTls>(tls) : nullptr;
  grpc::ServerBuilder builder;
  const std::array services = {MakeAccessService(backend),  MakeCalibrationService(backend),
                               MakeCaptureService(backend), MakeEventService(backend),
                               MakeFleetService(backend),   MakeImportService(backend),
                               MakeJobService(backend),     MakeStationService(backend)};
  for (const auto& service : services) builder.RegisterService(service.get());
  std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> interceptors;
  interceptors.push_back(LimitReflectionStreams());
  builder.experimental().SetInterceptorCreators(std::move(interceptors));
  const std::unique_ptr<grpc::Server> server =
      options.is_private ? ServeParent(builder, parent) : Listen(builder, options.listen, grpc_tls);
  std::unique_ptr<HttpServer> http = ServeHttp(options, tls, backend, *server);
  scheduler.Start();
  const std::jthread janitor = StartJanitor(*store, options.retention);
  // A private server ends with its command, so it leaves the outbox to one that listens.
  const std::jthread courier = options.is_private ? std::jthread() : StartCourier(*store);

  std::optional<TlsWatch> watch;
  if (has_tls) {
    watch.emplace(options.tls, tls, [&](const Tls& renewed) {
      if (http) http->Renew(renewed);
      grpc_tls->Renew(renewed);
    });
  }

  AwaitStop(stop, parent, renew, watch);
  server->GetHealthCheckService()->Shutdown();
  scheduler.Stop();  // Before the watches end, so that they tell of the jobs that it queues again.
  stopping.request_stop();
  store->changes.NotifyAll();
  http.reset();
  server->Shutdown(std::chrono::system_clock::now() + kGracePeriod);
  LogInfo("stopped");
}

}  // namespace boresight::server
