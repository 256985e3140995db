#pragma once

#include "server/web/http_server.h"
#include "server/web/site.h"

namespace boresight::server {

HttpResponse Route(const Site& site, const HttpRequest& request);

}  // namespace boresight::server
