#include "server/web/http_server.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <microhttpd.h>
#include <netdb.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "base/address.h"
#include "base/descriptor.h"
#include "base/text.h"
#include "server/log.h"
#include "server/web/urls.h"

namespace boresight::server {
namespace {

constexpr int kThreads = 4;
constexpr int kMostConnections = 1000;
// The library's own limit leaves room for those that are being shut down.
constexpr int kMostSockets = 2 * kMostConnections;
constexpr int kIdleSeconds = 30;
constexpr const char* kTlsVersions = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";

int SocketOf(MHD_Connection* connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

std::string PeerOf(MHD_Connection* connection) {
  const sockaddr* peer =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
  std::array<char, NI_MAXHOST> address = {};
  getnameinfo(peer, peer->sa_family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6),
              address.data(), address.size(), nullptr, 0, NI_NUMERICHOST);
  return address.data();
}

gnutls_session_int* SessionOf(MHD_Connection* connection) {
  return static_cast<gnutls_session_int*>(
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session);
}

HttpRequest RequestOf(MHD_Connection* connection, const char* method, const char* path) {
  const auto header = [&](const char* name) {
    const char* value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
    return std::string(value ? value : "");
  };
  HttpRequest request = {method, path, {}, header("Host"), header("Authorization")};
  const auto add = [](void* self, MHD_ValueKind, const char* key, const char* value) {
    static_cast<HttpRequest*>(self)->query.emplace(PercentDecoded(key),
                                                   PercentDecoded(value ? value : ""));
    return MHD_YES;
  };
  MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add, &request);
  const auto add_header = [](void* self, MHD_ValueKind, const char* key, const char* value) {
    static_cast<HttpRequest*>(self)->headers.emplace(base::Lowercase(key), value ? value : "");
    return MHD_YES;
  };
  MHD_get_connection_values(connection, MHD_HEADER_KIND, add_header, &request);
  if (request.headers.contains("transfer-encoding")) {
    request.body_bytes = std::nullopt;
  } else {  // The library has checked the number, and strtoll saturates.
    request.body_bytes = std::strtoll(request.Header("content-length").c_str(), nullptr, 10);
  }
  request.peer = PeerOf(connection);
  request.has_hung_up = [socket = SocketOf(connection)] {
    pollfd watched = {socket, POLLRDHUP, 0};
    return poll(&watched, 1, 0) > 0;
  };
  return request;
}

MHD_Response* BodyOf(HttpResponse& response) {
  if (response.file.empty())
    return MHD_create_response_from_buffer(response.body.size(), response.body.data(),
                                           MHD_RESPMEM_MUST_COPY);
  const auto file = base::Descriptor::Open(response.file, O_RDONLY);
  // The library closes its copy.
  return MHD_create_response_from_fd64(
      lseek(file.get(), 0, SEEK_END),
      base::CheckSystemCall(fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "fcntl"));
}

MHD_Result Send(MHD_Connection* connection, HttpResponse response) {
  const std::unique_ptr<MHD_Response, decltype(&MHD_destroy_response)> sent(BodyOf(response),
                                                                            MHD_destroy_response);
  for (const auto& [name, value] : response.headers)
    MHD_add_response_header(sent.get(), name.c_str(), value.c_str());
  return MHD_queue_response(connection, response.status, sent.get());
}

// A name may hold an encoded slash, so a path is cut up before it is decoded.
size_t LeaveEncoded(void*, MHD_Connection*, char* text) { return std::strlen(text); }

// A request, from its headers until its answer has been sent.
struct Pending {
  HttpRequest request;
  HttpReply reply = {};
  SlowCalls::Ticket ticket = {};
  std::optional<HttpResponse> slow_answer = {};
};

}  // namespace

struct HttpServer::Callbacks {
  static MHD_Result Answer(void* self, MHD_Connection* connection, const char* path,
                           const char* method, const char*, const char* body, size_t* body_bytes,
                           void** state) {
    HttpServer& server = *static_cast<HttpServer*>(self);
    if (!server.tls_.client_ca.empty() && !HasTrustedCertificate(SessionOf(connection)))
      return MHD_NO;
    try {
      if (*state == nullptr) {
        *state = new Pending{RequestOf(connection, method, path)};
        return Begin(server, connection, *static_cast<Pending*>(*state));
      }
      Pending& pending = *static_cast<Pending*>(*state);
      if (*body_bytes == 0) return End(server, connection, pending);
      server.connections_.Requested(SocketOf(connection));
      pending.reply.receive({body, std::exchange(*body_bytes, 0)});
      return MHD_YES;
    } catch (const std::exception& fault) {
      LogError(std::string("HTTP: ") + fault.what());
      return MHD_NO;
    }
  }

  // An answer at this point ends the connection, so it is given only to be spared a body.
  static MHD_Result Begin(HttpServer& server, MHD_Connection* connection, Pending& pending) {
    pending.reply = server.handler_(pending.request);
    if (pending.reply.receive || pending.request.body_bytes == 0) return MHD_YES;
    return Send(connection, pending.reply.answer());
  }

  // For a slow answer the library calls this again, once the connection has been resumed.
  static MHD_Result End(HttpServer& server, MHD_Connection* connection, Pending& pending) {
    server.connections_.Requested(SocketOf(connection));
    if (!pending.reply.is_slow) return Send(connection, pending.reply.answer());
    if (pending.ticket) return Send(connection, std::move(pending.slow_answer.value()));
    pending.ticket =
        server.slow_calls_.Start({.pause = [=] { MHD_suspend_connection(connection); },
                                  .work = [&] { pending.slow_answer = pending.reply.answer(); },
                                  .resume = [=] { MHD_resume_connection(connection); }});
    return pending.ticket ? MHD_YES : MHD_NO;
  }

  // A connection keeps the credentials that it began with.
  static void Track(void* self, MHD_Connection* connection, void** kept,
                    MHD_ConnectionNotificationCode what) {
    using Credentials = std::shared_ptr<const TlsCredentials>;
    HttpServer& server = *static_cast<HttpServer*>(self);
    if (what == MHD_CONNECTION_NOTIFY_CLOSED) {
      delete static_cast<Credentials*>(*kept);
      return server.connections_.Closed(SocketOf(connection));
    }
    server.connections_.Opened(SocketOf(connection), PeerOf(connection));
    const std::scoped_lock lock(server.renewal_mutex_);
    if (!server.renewed_) return;
    server.renewed_->Serve(SessionOf(connection));
    *kept = new Credentials(server.renewed_);
  }

  static void Forget(void* self, MHD_Connection* connection, void** state,
                     MHD_RequestTerminationCode) {
    const std::unique_ptr<Pending> pending(static_cast<Pending*>(std::exchange(*state, nullptr)));
    if (pending && !pending->reply.receive && pending->request.body_bytes != 0)
      static_cast<HttpServer*>(self)->lingering_.Drain(SocketOf(connection));
  }
};

HttpServer::HttpServer(const std::string& address, Tls tls, Handler handler)
    : tls_(std::move(tls)), handler_(std::move(handler)), connections_(kMostConnections) {
  addrinfo wanted = {};
  wanted.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(base::HostOf(address).c_str(), address.substr(address.rfind(':') + 1).c_str(),
                  &wanted, &found) != 0) {
    throw std::runtime_error(
        fmt::format("Cannot listen on {}: there is no such host. Change --http.", address));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> release(found, freeaddrinfo);

  unsigned flags = MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME;
  if (found->ai_family == AF_INET6) flags |= MHD_USE_DUAL_STACK;
  std::vector<MHD_OptionItem> options = {
      {MHD_OPTION_SOCK_ADDR, 0, found->ai_addr},
      {MHD_OPTION_THREAD_POOL_SIZE, kThreads, nullptr},
      {MHD_OPTION_CONNECTION_LIMIT, kMostSockets, nullptr},
      {MHD_OPTION_NOTIFY_CONNECTION, reinterpret_cast<intptr_t>(&Callbacks::Track), this},
      {MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds, nullptr},
      {MHD_OPTION_NOTIFY_COMPLETED, reinterpret_cast<intptr_t>(&Callbacks::Forget), this},
      {MHD_OPTION_UNESCAPE_CALLBACK, reinterpret_cast<intptr_t>(&LeaveEncoded), nullptr}};
  if (!tls_.certificate.empty()) {
    flags |= MHD_USE_TLS;
    options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, tls_.certificate.data()});
    options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, tls_.key.data()});
    options.push_back({MHD_OPTION_HTTPS_PRIORITIES, 0, const_cast<char*>(kTlsVersions)});
    if (!tls_.client_ca.empty())
      options.push_back({MHD_OPTION_HTTPS_MEM_TRUST, 0, tls_.client_ca.data()});
  }
  options.push_back({MHD_OPTION_END, 0, nullptr});
  daemon_ = MHD_start_daemon(flags, 0, nullptr, nullptr, Callbacks::Answer, this, MHD_OPTION_ARRAY,
                             options.data(), MHD_OPTION_END);
  if (daemon_ == nullptr) {
    throw std::runtime_error(fmt::format(
        "Cannot listen on {}. If another server has the port, stop it or change --http.", address));
  }
}

HttpServer::~HttpServer() {
  slow_calls_.Finish();  // The library cannot stop while a connection is suspended.
  MHD_stop_daemon(daemon_);
}

void HttpServer::Renew(const Tls& tls) {
  auto renewed = std::make_shared<const TlsCredentials>(tls);
  const std::scoped_lock lock(renewal_mutex_);
  renewed_ = std::move(renewed);
}

int HttpServer::port() const {
  const int socket = MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_LISTEN_FD)->listen_fd;
  sockaddr_in6 bound = {};  // An IPv4 address has its port in the same place.
  socklen_t size = sizeof bound;
  getsockname(socket, reinterpret_cast<sockaddr*>(&bound), &size);
  return ntohs(bound.sin6_port);
}

}  // namespace boresight::server
