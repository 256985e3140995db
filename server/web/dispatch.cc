#include "server/web/dispatch.h"

#include <fmt/format.h>

#include <set>

#include "base/status.h"
#include "base/text.h"
#include "server/log.h"
#include "server/metrics.h"
#include "server/web/bodies.h"
#include "server/web/dashboard.h"
#include "server/web/guards.h"
#include "server/web/routes.h"

namespace boresight::server {
namespace {

HttpReply AtOnce(HttpResponse response) {
  AddProtections(response);
  return {nullptr, [response = std::move(response)] { return response; }};
}

HttpReply WrongMethod(std::set<std::string_view> allowed) {
  const std::string advice =
      fmt::format("This route does not take that method. Use {}.", fmt::join(allowed, " or "));
  HttpResponse refusal = ErrorResponse({v1::ERROR_REASON_INVALID_REQUEST, advice}, 405);
  if (allowed.contains("GET")) allowed.insert("HEAD");
  refusal.headers["Allow"] = fmt::to_string(fmt::join(allowed, ", "));
  return AtOnce(std::move(refusal));
}

// Runs a step that comes before a route's RPC, and gives its refusal. That is counted and logged
// as the RPC's own would be.
std::optional<HttpResponse> RefusalOf(const Route& route, const HttpRequest& request,
                                      const std::function<void()>& step) {
  const grpc::Status status = Handle(step);
  if (status.ok()) return std::nullopt;
  const base::Error error = base::FromStatus(status);
  if (!route.rpc.empty())
    CountCall(std::string(route.rpc), v1::ErrorReason_Name(error.reason()), Seconds(0));
  if (status.error_code() == grpc::UNAUTHENTICATED ||
      status.error_code() == grpc::PERMISSION_DENIED)
    LogWarning(fmt::format("refused {} {} from {}: {}", route.method, route.pattern, request.peer,
                           error.what()));
  return error.reason() == v1::ERROR_REASON_LIMIT_EXCEEDED ? ErrorResponse(error, 413)
                                                           : ErrorResponse(error);
}

// The library cannot answer in the middle of a body, so the rest of one that is refused there is
// discarded. Whatever the reader holds is given back before the client hears.
HttpReply ReadAndAnswer(const Route& route, const HttpRequest& request,
                        std::unique_ptr<BodyReader> reader) {
  struct Reading {
    std::unique_ptr<BodyReader> reader;
    std::optional<HttpResponse> response = {};
  };
  const auto reading = std::make_shared<Reading>(Reading{std::move(reader)});
  const auto receive = [reading, &route, &request](std::string_view bytes) {
    if (reading->response) return;
    reading->response = RefusalOf(route, request, [&] { reading->reader->Receive(bytes); });
    if (reading->response) reading->reader.reset();
  };
  const auto answer = [reading, &route, &request] {
    std::optional<HttpResponse>& response = reading->response;
    const auto step = [&] {
      if (!response) response = reading->reader->Answer();
    };
    if (route.TakesBlob()) {
      if (auto refusal = RefusalOf(route, request, step)) response = std::move(refusal);
    } else if (const grpc::Status status = Handle(step); !status.ok()) {
      response = ErrorResponse(base::FromStatus(status));
    }
    reading->reader.reset();
    AddProtections(*response);
    return std::move(*response);
  };
  return {receive, answer, route.IsSlow()};
}

HttpReply Follow(const Site& site, const HttpRequest& request, const Route& route, Fields fields) {
  std::optional<std::string> wrong_type;
  std::unique_ptr<BodyReader> reader;
  std::optional<HttpResponse> refusal = RefusalOf(route, request, [&] {
    // What only operators may read, such as a webhook's URL, is guarded as an action is.
    if (!route.Reads() || route.access == Access::kOperate) {
      CheckOrigin(request);
      if (!site.backend.gate.requires_tokens()) CheckHostName(request, site.own_name);
    }
    const Caller caller =
        route.access ? site.backend.gate.Admit({request.authorization}, *route.access) : Caller();
    wrong_type = FindWrongMediaType(route, request);
    if (!wrong_type) reader = ReaderFor({site, request, route, std::move(fields), caller});
  });
  if (wrong_type) refusal = ErrorResponse({v1::ERROR_REASON_INVALID_REQUEST, *wrong_type}, 415);
  return refusal ? AtOnce(std::move(*refusal)) : ReadAndAnswer(route, request, std::move(reader));
}

HttpReply FindAndFollow(const Site& site, const HttpRequest& request) {
  CheckRequest(request, site.only_loopback_names);
  const std::string method = request.method == "HEAD" ? "GET" : request.method;
  if (std::optional<HttpResponse> file = DashboardFile(request))
    return method == "GET" ? AtOnce(std::move(*file)) : WrongMethod({"GET"});
  const std::vector<std::string> segments = Segments(request.path);
  std::set<std::string_view> allowed;
  for (const Route& route : Routes()) {
    std::optional<Fields> fields = Match(route.pattern, segments, request.query);
    if (!fields) continue;
    if (route.method == method) return Follow(site, request, route, std::move(*fields));
    allowed.insert(route.method);
  }
  if (!allowed.empty()) return WrongMethod(std::move(allowed));
  throw base::Error(v1::ERROR_REASON_NOT_FOUND, "There is no route " + base::Quoted(request.path) +
                                                    ". /api/v1/openapi.json lists them.");
}

}  // namespace

HttpReply Dispatch(const Site& site, const HttpRequest& request) {
  HttpReply reply;
  const grpc::Status status = Handle([&] { reply = FindAndFollow(site, request); });
  return status.ok() ? std::move(reply) : AtOnce(ErrorResponse(base::FromStatus(status)));
}

}  // namespace boresight::server
