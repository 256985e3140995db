#pragma once

#include <functional>
#include <map>
#include <string>

#include "server/tls.h"
#include "server/web/connections.h"

struct MHD_Daemon;  // NOLINT(readability-identifier-naming)

namespace boresight::server {

inline constexpr size_t kMostBodyBytes = 256 << 10;

struct HttpRequest {
  std::string method;
  std::string path;                               // Still percent-encoded.
  std::multimap<std::string, std::string> query;  // Decoded.
  std::string host;
  std::string authorization;
  std::map<std::string, std::string> headers = {};  // By their names in lower case.
  std::string body = {};                            // Empty when it is too large.
  bool body_too_large = false;

  // Empty when there is none.
  std::string Header(const std::string& name) const {
    return headers.contains(name) ? headers.at(name) : "";
  }
};

struct HttpResponse {
  int status = 200;
  std::string body;
  std::map<std::string, std::string> headers = {};
  std::string file = {};  // A path, whose bytes are streamed in place of `body`.
};

std::string PercentDecoded(std::string text);
std::string LowerCase(std::string text);

// libmicrohttpd, which holds no thread for a connection that is idle or slow. It serves until it is
// destroyed.
class HttpServer {
 public:
  using Handler = std::function<HttpResponse(const HttpRequest&)>;

  // Throws when it cannot listen. Port 0 takes a free one.
  HttpServer(const std::string& address, Tls tls, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  int port() const;

 private:
  struct Callbacks;

  Tls tls_;
  Handler handler_;
  Connections connections_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace boresight::server
