#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "server/tls.h"
#include "server/web/connections.h"
#include "server/web/lingering.h"
#include "server/web/slow_calls.h"
#include "server/web/tls_credentials.h"

struct MHD_Daemon;  // NOLINT(readability-identifier-naming)

namespace boresight::server {

struct HttpRequest {
  std::string method;
  std::string path;                               // Still percent-encoded.
  std::multimap<std::string, std::string> query;  // Decoded.
  std::string host;
  std::string authorization;
  std::map<std::string, std::string> headers = {};  // By their names in lower case.
  std::optional<int64_t> body_bytes = 0;            // Absent for a body that comes in chunks.
  std::string peer = {};                            // The client's address.
  std::function<bool()> has_hung_up = {};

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

// What is to become of a request whose headers have come.
struct HttpReply {
  // Takes each piece of the body. Without it, the answer is sent before the body is read.
  std::function<void(std::string_view)> receive;
  std::function<HttpResponse()> answer;
  bool is_slow = false;  // `answer` gets a thread of its own, and holds up no other connection.
};

// libmicrohttpd, which holds no thread for a connection that is idle or slow. It serves until it is
// destroyed.
class HttpServer {
 public:
  // The request outlives its reply.
  using Handler = std::function<HttpReply(const HttpRequest&)>;

  // Throws when it cannot listen. Port 0 takes a free one.
  HttpServer(const std::string& address, Tls tls, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  int port() const;

  // For later connections of a server that has TLS. Throws if it cannot use them.
  void Renew(const Tls& tls);

 private:
  struct Callbacks;

  Tls tls_;  // As at the start.
  std::mutex renewal_mutex_;
  std::shared_ptr<const TlsCredentials> renewed_;
  Handler handler_;
  Connections connections_;
  Lingering lingering_;
  SlowCalls slow_calls_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace boresight::server
