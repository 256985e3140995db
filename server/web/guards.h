#pragma once

#include <optional>

#include "server/web/http_server.h"
#include "server/web/site.h"

// What keeps a page of another site from using a visitor's browser against this server.
namespace boresight::server {

// Throws base::Error for a request that no route may answer.
void CheckRequest(const Site& site, const HttpRequest& request);

// The refusal of an action that another site could have sent, or whose body cannot be taken.
std::optional<HttpResponse> RefuseAction(const Site& site, const HttpRequest& request);

// Unless the route has said otherwise, the answer is not stored, and runs and loads nothing.
void AddProtections(HttpResponse& response);

HttpResponse Refusal(int status, v1::ErrorReason reason, const std::string& message);

}  // namespace boresight::server
