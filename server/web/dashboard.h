#pragma once

#include <optional>

#include "server/web/http_server.h"

namespace boresight::server {

// The page at `/`, or one of its files under `/dashboard/`. They hold no data, so they need no
// token.
std::optional<HttpResponse> DashboardFile(const HttpRequest& request);

}  // namespace boresight::server
