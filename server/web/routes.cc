#include "server/web/routes.h"

#include <algorithm>
#include <ranges>

#include "base/address.h"
#include "base/text.h"
#include "boresight/v1/calibration_service.grpc.pb.h"
#include "boresight/v1/fleet_service.grpc.pb.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "server/metrics.h"
#include "server/web/gateway.h"

namespace boresight::server {
namespace {

using Handler = HttpResponse (*)(const Site&, const HttpRequest&, const Fields&);

HttpResponse Text(const std::string& text) {
  return {200, text, {{"Content-Type", "text/plain; charset=utf-8"}}};
}

HttpResponse Health(const Site& site, const HttpRequest&, const Fields&) {
  if (site.backend.stopping.stop_requested())
    throw base::Error(v1::ERROR_REASON_UNAVAILABLE, "The server is stopping.");
  site.backend.store.jobs.List({}, {.size = 1});
  return Text("ok\n");
}

HttpResponse Metrics(const Site& site, const HttpRequest& request, const Fields&) {
  site.backend.gate.Admit({request.authorization}, Access::kReadFleet);
  const QueueSize queue = site.backend.store.jobs.Size();
  return {200,
          RenderMetrics({queue.queued, queue.running, queue.longest_wait_s, site.workers,
                         site.backend.store.blobs.FreeBytes()}),
          {{"Content-Type", "text/plain; version=0.0.4; charset=utf-8"}}};
}

// The whole response, or its one message.
template <auto Method, auto Part = nullptr>
HttpResponse Api(const Site& site, const HttpRequest& request, const Fields& fields) {
  const auto response = Forward(site.api, Method, request.authorization, fields);
  if constexpr (std::is_null_pointer_v<decltype(Part)>) {
    return JsonResponse(response);
  } else {
    return JsonResponse((response.*Part)());
  }
}

using Jobs = v1::JobService::Stub;
using Versions = v1::CalibrationService::Stub;

// A segment that starts with a colon is the request's field of that name.
constexpr std::array<std::pair<std::string_view, Handler>, 9> kRoutes = {{
    {"/healthz", Health},
    {"/metrics", Metrics},
    {"/api/v1/jobs", Api<&Jobs::ListJobs>},
    {"/api/v1/jobs/:job_id", Api<&Jobs::GetJob, &v1::GetJobResponse::job>},
    {"/api/v1/vehicles", Api<&v1::FleetService::Stub::ListVehicles>},
    {"/api/v1/vehicles/:vehicle/calibrations", Api<&Versions::ListCalibrations>},
    {"/api/v1/vehicles/:vehicle/calibrations/active",
     Api<&Versions::GetActiveCalibration, &v1::GetActiveCalibrationResponse::calibration>},
    {"/api/v1/vehicles/:vehicle/calibrations/:version",
     Api<&Versions::GetCalibration, &v1::GetCalibrationResponse::calibration>},
    {"/api/v1/vehicles/:vehicle/activations", Api<&Versions::ListActivations>},
}};

std::vector<std::string> Segments(std::string_view path) {
  std::vector<std::string> segments;
  for (const auto segment : std::views::split(path, '/'))
    segments.push_back(PercentDecoded(std::string(segment.begin(), segment.end())));
  return segments;
}

std::optional<Fields> Match(std::string_view pattern, const HttpRequest& request) {
  const std::vector<std::string> wanted = Segments(pattern);
  const std::vector<std::string> given = Segments(request.path);
  if (wanted.size() != given.size()) return std::nullopt;
  Fields fields = request.query;
  for (size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i].starts_with(':')) {
      fields.emplace(wanted[i].substr(1), given[i]);
    } else if (wanted[i] != given[i]) {
      return std::nullopt;
    }
  }
  return fields;
}

HttpResponse Dispatch(const Site& site, const HttpRequest& request) {
  if (site.only_loopback_names && !base::IsLoopback(request.host)) {
    throw base::Error(v1::ERROR_REASON_PERMISSION_DENIED,
                      "Without tokens, this server answers only to localhost and 127.0.0.1.");
  }
  // gRPC's metadata can carry nothing else.
  if (!std::ranges::all_of(request.authorization, [](char c) { return c >= ' ' && c <= '~'; }))
    throw base::Error(v1::ERROR_REASON_UNAUTHENTICATED,
                      "The Authorization header is not plain ASCII.");
  for (const auto& [pattern, handler] : kRoutes) {
    const std::optional<Fields> fields = Match(pattern, request);
    if (!fields) continue;
    if (request.method == "GET" || request.method == "HEAD") return handler(site, request, *fields);
    HttpResponse refusal =
        ErrorResponse({v1::ERROR_REASON_INVALID_REQUEST, "This route only reads. Use GET."});
    refusal.status = 405;
    refusal.headers["Allow"] = "GET, HEAD";
    return refusal;
  }
  throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                    "There is no route " + base::Quoted(request.path) + ". Try /api/v1/jobs.");
}

}  // namespace

HttpResponse Route(const Site& site, const HttpRequest& request) {
  HttpResponse response;
  const grpc::Status status = Handle([&] { response = Dispatch(site, request); });
  if (!status.ok()) response = ErrorResponse(base::FromStatus(status));
  response.headers["Cache-Control"] = "no-store";
  response.headers["X-Content-Type-Options"] = "nosniff";
  return response;
}

}  // namespace boresight::server
