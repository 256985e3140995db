#include "server/web/guards.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/address.h"
#include "base/error.h"
#include "base/text.h"

namespace boresight::server {
namespace {

// A browser sends one header or both, and no page can change them. Other clients send neither.
bool IsFromAnotherOrigin(const HttpRequest& request) {
  if (const std::string site = request.Header("sec-fetch-site"); !site.empty())
    return site != "same-origin" && site != "none";
  const std::string origin = base::Lowercase(request.Header("origin"));
  const std::string host = base::Lowercase(request.host);
  return !origin.empty() && origin != "http://" + host && origin != "https://" + host;
}

// Whoever owns a domain can point it at this server, and their page is then of the same origin.
// Nobody outside can do so with an address, or with a name that has no domain.
bool MayBeRebound(const HttpRequest& request, const std::string& own_name) {
  const std::string host = base::Lowercase(base::HostOf(request.host));
  in_addr address = {};
  return host.find('.') != std::string::npos && host != base::Lowercase(own_name) &&
         inet_pton(AF_INET, host.c_str(), &address) != 1;
}

}  // namespace

void CheckRequest(const HttpRequest& request, bool only_loopback_names) {
  if (only_loopback_names && !base::IsLoopback(request.host)) {
    throw base::Error(v1::ERROR_REASON_PERMISSION_DENIED,
                      "Without tokens, this server answers only to localhost and 127.0.0.1.");
  }
  // gRPC's metadata can carry nothing else.
  if (!std::ranges::all_of(request.authorization, [](char c) { return c >= ' ' && c <= '~'; }))
    throw base::Error(v1::ERROR_REASON_UNAUTHENTICATED,
                      "The Authorization header is not plain ASCII.");
}

void CheckOrigin(const HttpRequest& request) {
  if (IsFromAnotherOrigin(request)) {
    throw base::Error(v1::ERROR_REASON_PERMISSION_DENIED,
                      "A page of another site sent this action. Use this server's own dashboard.");
  }
}

void CheckHostName(const HttpRequest& request, const std::string& own_name) {
  if (MayBeRebound(request, own_name)) {
    throw base::Error(
        v1::ERROR_REASON_PERMISSION_DENIED,
        fmt::format("Without tokens, this server takes no action under the name {}. Use "
                    "its address, or give that name to --http, or --require-tokens.",
                    base::Quoted(base::HostOf(request.host))));
  }
}

void AddProtections(HttpResponse& response) {
  response.headers.insert({{"Cache-Control", "no-store"},
                           {"Content-Security-Policy",
                            "default-src 'none'; frame-ancestors 'none'; sandbox allow-downloads"},
                           {"Cross-Origin-Resource-Policy", "same-origin"},
                           {"Referrer-Policy", "same-origin"},
                           {"X-Content-Type-Options", "nosniff"},
                           {"X-Frame-Options", "DENY"}});
}

}  // namespace boresight::server
