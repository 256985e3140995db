#pragma once

#include "server/web/http_server.h"

// What keeps a page of another site from using a visitor's browser against this server.
namespace boresight::server {

// Throws base::Error for a request that no route may answer.
void CheckRequest(const HttpRequest& request, bool only_loopback_names);

// The same, for an action that another site could have sent.
void CheckOrigin(const HttpRequest& request);

// The same, for an action on a server without tokens, under a name that another may own.
void CheckHostName(const HttpRequest& request, const std::string& own_name);

// Unless the route has said otherwise, the answer is not stored, and runs and loads nothing.
void AddProtections(HttpResponse& response);

}  // namespace boresight::server
