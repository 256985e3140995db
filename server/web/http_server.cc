#include "server/web/http_server.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <gnutls/x509.h>
#include <microhttpd.h>
#include <netdb.h>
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

// The library only asks for one.
bool HasTrustedCertificate(MHD_Connection* connection) {
  auto* session = static_cast<gnutls_session_t>(
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session);
  std::string purpose = GNUTLS_KP_TLS_WWW_CLIENT;
  gnutls_typed_vdata_st wanted = {GNUTLS_DT_KEY_PURPOSE_OID,
                                  reinterpret_cast<unsigned char*>(purpose.data()), 0};
  unsigned faults = 0;
  return gnutls_certificate_verify_peers(session, &wanted, 1, &faults) == 0 && faults == 0;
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
    static_cast<HttpRequest*>(self)->headers.emplace(LowerCase(key), value ? value : "");
    return MHD_YES;
  };
  MHD_get_connection_values(connection, MHD_HEADER_KIND, add_header, &request);
  return request;
}

void AddToBody(std::string_view bytes, HttpRequest& request) {
  request.body_too_large |= request.body.size() + bytes.size() > kMostBodyBytes;
  if (request.body_too_large) {
    request.body.clear();
  } else {
    request.body += bytes;
  }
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

}  // namespace

struct HttpServer::Callbacks {
  static MHD_Result Answer(void* self, MHD_Connection* connection, const char* path,
                           const char* method, const char*, const char* body, size_t* body_bytes,
                           void** state) {
    HttpServer& server = *static_cast<HttpServer*>(self);
    if (!server.tls_.client_ca.empty() && !HasTrustedCertificate(connection)) return MHD_NO;
    try {
      // The first call has only the headers. An answer then would end the connection.
      if (*state == nullptr) {
        *state = new HttpRequest(RequestOf(connection, method, path));
        return MHD_YES;
      }
      HttpRequest& request = *static_cast<HttpRequest*>(*state);
      if (*body_bytes == 0) {
        server.connections_.Requested(SocketOf(connection));
        return Send(connection, server.handler_(request));
      }
      AddToBody({body, std::exchange(*body_bytes, 0)}, request);
      return MHD_YES;
    } catch (const std::exception& fault) {
      LogError(std::string("HTTP: ") + fault.what());
      return MHD_NO;
    }
  }

  static void Track(void* self, MHD_Connection* connection, void**,
                    MHD_ConnectionNotificationCode what) {
    Connections& connections = static_cast<HttpServer*>(self)->connections_;
    if (what == MHD_CONNECTION_NOTIFY_CLOSED) return connections.Closed(SocketOf(connection));
    const sockaddr* peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    std::array<char, NI_MAXHOST> address = {};
    getnameinfo(peer, peer->sa_family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6),
                address.data(), address.size(), nullptr, 0, NI_NUMERICHOST);
    connections.Opened(SocketOf(connection), address.data());
  }

  static void Forget(void*, MHD_Connection*, void** state, MHD_RequestTerminationCode) {
    delete static_cast<HttpRequest*>(std::exchange(*state, nullptr));
  }
};

std::string LowerCase(std::string text) { return base::Lowercase(std::move(text)); }

std::string PercentDecoded(std::string text) {
  text.resize(MHD_http_unescape(text.data()));
  return text;
}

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

  unsigned flags = MHD_USE_EPOLL_INTERNAL_THREAD | MHD_USE_ITC;
  if (found->ai_family == AF_INET6) flags |= MHD_USE_DUAL_STACK;
  std::vector<MHD_OptionItem> options = {
      {MHD_OPTION_SOCK_ADDR, 0, found->ai_addr},
      {MHD_OPTION_THREAD_POOL_SIZE, kThreads, nullptr},
      {MHD_OPTION_CONNECTION_LIMIT, kMostSockets, nullptr},
      {MHD_OPTION_NOTIFY_CONNECTION, reinterpret_cast<intptr_t>(&Callbacks::Track), this},
      {MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds, nullptr},
      {MHD_OPTION_NOTIFY_COMPLETED, reinterpret_cast<intptr_t>(&Callbacks::Forget), nullptr},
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

HttpServer::~HttpServer() { MHD_stop_daemon(daemon_); }

int HttpServer::port() const {
  const int socket = MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_LISTEN_FD)->listen_fd;
  sockaddr_in6 bound = {};  // An IPv4 address has its port in the same place.
  socklen_t size = sizeof bound;
  getsockname(socket, reinterpret_cast<sockaddr*>(&bound), &size);
  return ntohs(bound.sin6_port);
}

}  // namespace boresight::server
