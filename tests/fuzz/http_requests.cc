// The gateway's guards, and its binding of a path, a query and a JSON body to a request.

#include <algorithm>
#include <sstream>

#include "base/messages.h"
#include "base/text.h"
#include "boresight/v1/access_service.pb.h"
#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/capture_service.pb.h"
#include "boresight/v1/error.pb.h"
#include "boresight/v1/event_service.pb.h"
#include "boresight/v1/fleet_service.pb.h"
#include "boresight/v1/import_service.pb.h"
#include "boresight/v1/job_service.pb.h"
#include "boresight/v1/station_service.pb.h"
#include "server/web/caching.h"
#include "server/web/gateway.h"
#include "server/web/guards.h"
#include "tests/fuzz/target.h"

namespace boresight::fuzz {
namespace {

using google::protobuf::Message;
using namespace server;

// The first line has an RPC's name and a path. Then come `?name=value` for the query, and
// `name=value` for headers, up to an empty line and the body.
struct Sent {
  explicit Sent(std::string_view bytes) {
    const size_t end = std::min(bytes.find("\n\n"), bytes.size());
    body = bytes.substr(std::min(end + 2, bytes.size()));
    std::istringstream head{std::string(bytes.substr(0, end))};
    head >> rpc >> request.path;
    for (std::string name, value; std::getline(head >> std::ws, name, '=');) {
      std::getline(head, value);
      if (name.starts_with('?')) {
        request.query.emplace(PercentDecoded(name.substr(1)), PercentDecoded(value));
      } else {
        request.headers.emplace(name, value);
      }
    }
    request.host = request.Header("host");
    request.authorization = request.Header("authorization");
  }

  std::string rpc;
  HttpRequest request;
  std::string body;
};

std::unique_ptr<Message> NewRequest(const std::string& rpc) {
  // One of each service.
  for (const auto* known :
       {v1::CreateTokenRequest::descriptor(), v1::GetCalibrationRequest::descriptor(),
        v1::InspectInputRequest::descriptor(), v1::ListEventsRequest::descriptor(),
        v1::RegisterRigRequest::descriptor(), v1::ImportCalibrationRequest::descriptor(),
        v1::SubmitJobRequest::descriptor(), v1::GetLayoutRequest::descriptor()}) {
    const auto* method = known->file()->service(0)->FindMethodByName(rpc);
    if (method == nullptr) continue;
    auto& factory = *google::protobuf::MessageFactory::generated_factory();
    return std::unique_ptr<Message>(factory.GetPrototype(method->input_type())->New());
  }
  throw base::Error(v1::ERROR_REASON_NOT_FOUND, "There is no such RPC.");
}

Fields FieldsOf(const HttpRequest& request) {
  for (const char* pattern : {"/", "/jobs/:job_id", "/vehicles/:vehicle", "/stations/:station",
                              "/vehicles/:vehicle/calibrations/:version"}) {
    if (auto fields = Match(pattern, Segments(request.path), request.query)) return *fields;
  }
  throw base::Error(v1::ERROR_REASON_NOT_FOUND, "There is no route " + base::Quoted(request.path));
}

void Bind(Sent sent) {
  CheckRequest(sent.request, /*only_loopback_names=*/sent.request.headers.contains("loopback"));
  CheckOrigin(sent.request);
  CheckHostName(sent.request, "bay.example");
  Fields fields = FieldsOf(sent.request);
  const auto timeout = TakeTimeout(fields);
  Ensure(!timeout || timeout->count() > 0, "a timeout is positive");
  const std::unique_ptr<Message> request = NewRequest(sent.rpc);
  SetFromJson(sent.body, *request);
  SetFields(fields, *request);
  const std::unique_ptr<Message> received(request->New());
  Ensure(received->ParseFromString(request->SerializeAsString()), "a request can be sent");

  const HttpResponse answer = TaggedJson(sent.request, *received);
  Ensure(base::IsUtf8(answer.body), "what was sent can be given back");
  sent.request.headers["if-none-match"] = answer.headers.at("ETag");
  Ensure(TaggedJson(sent.request, *request).status == 304, "equal messages have one tag");
}

bool ReadRequest(std::string_view bytes) {
  try {
    Bind(Sent(bytes));
    return true;
  } catch (const base::Error& refusal) {
    const HttpResponse answer = ErrorResponse(refusal);
    v1::Error error;
    SetFromJson(answer.body, error);
    Ensure(answer.status / 100 == 4 && !error.message().empty(), "a refusal names its cause");
    return false;
  }
}

std::vector<std::string> Seeds() {
  return {"GetCalibration /vehicles/a%2Fb%20%C3%A9/calibrations/12\nif-none-match=W/\"0a\", \"1\"",
          "WatchJob /jobs/j1\n?timeout_seconds=30\n?after_sequence=4\nhost=[::1]:80\nloopback=1",
          "ListJobs /\n?states=JOB_STATE_FAILED\n?states=JOB_STATE_QUEUED\n?page_size=5",
          "ListEvents /\nauthorization=Bearer x\nsec-fetch-site=none\nhost=127.0.0.1\nloopback=1",
          "GetLayout /stations/-\n?station=..\nhost=bay.example\norigin=https://Bay.example",
          std::string("ActivateCalibration /vehicles/van\n\n\xEF\xBB\xBF") +
              R"({"vehicle": "van", "version": "3"})",
          R"(ArchiveVehicle /vehicles/van
?restore=true

{})",
          R"(SubmitJob /

{"spec": {"vehicle": "\u00e9\ud83d\ude90", "tolerance": {"translationM": 1e-2}, "exclude": [1],
"units": {"a": "7"}, "scene": null, "sensors": [{"name": "a", "kind": "SENSOR_KIND_LIDAR"}],
"targets": [{"name": "t", "board": {"size_m": [1, "2"], "markers": {"at_m": {"3": {"x": 1}}}}}]}})"};
}

}  // namespace

std::vector<Target> Targets() { return {{"http_request", ReadRequest, Seeds}}; }

}  // namespace boresight::fuzz
