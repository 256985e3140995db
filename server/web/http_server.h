#pragma once

#include <functional>
#include <map>
#include <string>

#include "server/tls.h"

struct MHD_Daemon;  // NOLINT(readability-identifier-naming)

namespace boresight::server {

struct HttpRequest {
  std::string method;
  std::string path;                               // Still percent-encoded.
  std::multimap<std::string, std::string> query;  // Decoded.
  std::string host;
  std::string authorization;
};

struct HttpResponse {
  int status = 200;
  std::string body;
  std::map<std::string, std::string> headers = {};
};

std::string PercentDecoded(std::string text);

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
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace boresight::server
