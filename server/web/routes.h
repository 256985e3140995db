#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "server/web/gateway.h"
#include "server/web/site.h"

namespace boresight::server {

struct Route;

// A request that has found its route and been admitted.
struct Exchange {
  const Site& site;
  const HttpRequest& request;
  const Route& route;
  Fields fields;  // Of the path and the query.
  Caller caller;
  std::string json = {};  // The body.
};

// What the description cannot take from an RPC.
struct RouteNotes {
  std::string_view name = {};
  std::string_view summary = {};
  std::string_view answer = {};  // A message's name, or a media type.
};

struct Route {
  std::string_view method;
  std::string_view pattern;      // A segment that starts with a colon is the field of that name.
  std::optional<Access> access;  // Absent for anybody, without a token.
  std::string_view rpc = {};     // Whose request the fields and the body make up.
  std::string_view part = {};    // The field of its response that is the answer. Empty for all.
  std::string_view within = {};  // The field of its request that has the path's fields.
  HttpResponse (*handler)(const Exchange&) = nullptr;  // In place of forwarding to the RPC.
  RouteNotes notes = {};

  bool Reads() const { return method == "GET"; }
  bool TakesBlob() const { return rpc == "UploadBlob"; }
  bool Waits() const { return rpc == "WatchJob"; }
  bool MayDraw() const {
    return rpc == "DrawOverlay" || rpc == "DownloadArtifact" || rpc == "DownloadReport";
  }
  bool IsSlow() const { return !Reads() || Waits() || MayDraw(); }
};

// Where two match a request, the first serves it.
std::span<const Route> Routes();

}  // namespace boresight::server
