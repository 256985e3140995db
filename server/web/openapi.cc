#include "server/web/openapi.h"

#include <fmt/format.h>
#include <google/protobuf/descriptor.pb.h>

#include <algorithm>
#include <ranges>

#include "base/digest.h"
#include "base/roles.h"
#include "base/text.h"
#include "server/web/caching.h"
#include "server/web/embedded_files.h"
#include "server/web/forward.h"
#include "server/web/schemas.h"

namespace boresight::server {
namespace {

namespace pb = google::protobuf;

constexpr const char* kIntroduction =
    "Calibrates vehicles' LiDARs, scanners and cameras, and keeps the results.\n\n"
    "Bodies are protobuf's JSON, with the field names of the protos. A body may leave out what the "
    "path gives, and any field that has its default. Answers print zeros and empty lists, and "
    "leave out absent messages and optional fields. Later releases add fields and values of "
    "enums.\n\n"
    "`x-roles` lists the roles whose tokens an operation admits. A vehicle's token is good only "
    "for that vehicle, and a technician's runs jobs only at its stations. A server without "
    "`--require-tokens` takes everybody for an operator.";

constexpr auto kErrors = std::to_array<std::pair<const char*, const char*>>({
    {"400", "The request, or something that it names, is at fault."},
    {"401", "There is no token, or it is unknown or revoked."},
    {"403", "The token does not allow this, or another site's page sent it."},
    {"404", "What it names does not exist."},
    {"409", "What it would change is not as expected, or a name or request id is taken."},
    {"413", "The server has no room for the body."},
    {"415", "The body is not of the kind that the operation takes."},
    {"429", "One of the server's limits has been reached."},
    {"500", "A fault of the server. Its log says more."},
    {"503", "The server is stopping. Repeat the request."},
});

Json Content(std::string_view media_type, const Json& schema) {
  return {{media_type, {{"schema", schema}}}};
}

Json Bytes() { return {{"type", "string"}, {"format", "binary"}}; }

Json Hash() { return {{"type", "string"}, {"pattern", "^[0-9a-f]{64}$"}}; }

Json Parameter(const std::string& name, bool is_in_path, const std::string& description,
               const Json& schema) {
  return {{"name", name},
          {"in", is_in_path ? "path" : "query"},
          {"required", is_in_path},
          {"description", description},
          {"schema", schema}};
}

// A pattern as OpenAPI writes it, and the names in it.
struct PathTemplate {
  explicit PathTemplate(std::string_view pattern) {
    for (const auto piece : std::views::split(pattern.substr(1), '/')) {
      const std::string segment(piece.begin(), piece.end());
      if (segment.starts_with(':')) names.push_back(segment.substr(1));
      text += segment.starts_with(':') ? "/{" + names.back() + "}" : "/" + segment;
    }
  }

  std::string text;
  std::vector<std::string> names;
};

class Describer {
 public:
  // The protos that are compiled in have lost their comments.
  Describer() {
    const std::string_view bytes = DescriptorFiles().front().bytes;
    pb::FileDescriptorSet files;
    files.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
    for (const pb::FileDescriptorProto& file : files.file()) pool_.BuildFile(file);
  }

  Json Document() {
    Json paths;
    for (const Route& route : Routes())
      paths[PathTemplate(route.pattern).text][base::Lowercase(std::string(route.method))] =
          Operation(route);
    Json errors;
    for (const auto& [status, meaning] : kErrors) {
      errors[fmt::format("Error{}", status)] = {
          {"description", meaning},
          {"content", Content("application/json", schemas_.Of(MessageNamed("Error")))}};
    }
    return {
        {"openapi", "3.0.3"},
        {"info",
         {{"title", "Boresight"}, {"version", BORESIGHT_VERSION}, {"description", kIntroduction}}},
        {"paths", paths},
        {"components",
         {{"securitySchemes", {{"token", {{"type", "http"}, {"scheme", "bearer"}}}}},
          {"responses", errors},
          {"schemas", schemas_.Defined()}}}};
  }

 private:
  const pb::Descriptor& MessageNamed(std::string_view name) const {
    return *pool_.FindMessageTypeByName(fmt::format("boresight.v1.{}", name));
  }

  static const pb::Descriptor& TypeOfPart(const pb::Descriptor& message, std::string_view name) {
    return name.empty() ? message : *message.FindFieldByName(std::string(name))->message_type();
  }

  Json Operation(const Route& route) {
    const pb::MethodDescriptor* rpc = route.rpc.empty() ? nullptr : &RpcNamed(route.rpc, pool_);
    const RouteNotes& notes = route.notes;
    std::string description = notes.summary.empty() ? CommentOf(*rpc) : std::string(notes.summary);
    const size_t first_stop = description.find(". ");
    Json operation = {
        {"operationId", notes.name.empty() ? route.rpc : notes.name},
        {"tags", Json::array({rpc ? rpc->service()->name() : "Server"})},
        {"summary",
         first_stop == std::string::npos ? description : description.substr(0, first_stop + 1)},
        {"security", Json::array()}};
    if (route.access) {
      std::vector<std::string> roles;
      for (const v1::Role role :
           {v1::ROLE_VEHICLE, v1::ROLE_VIEWER, v1::ROLE_TECHNICIAN, v1::ROLE_OPERATOR}) {
        if (Allows(role, *route.access)) roles.push_back(base::RoleWord(role));
      }
      description += fmt::format("\n\nRoles: {}.", fmt::join(roles, ", "));
      operation["security"].push_back({{"token", Json::array()}});
      operation["x-roles"] = roles;
    }
    operation["description"] = description;
    operation["parameters"] = Parameters(route, rpc);
    if (route.method == "POST" || route.method == "PUT") {
      operation["requestBody"] = {
          {"required", true},
          {"content", route.TakesBlob()
                          ? Content("application/octet-stream", Bytes())
                          : Content("application/json", schemas_.Of(*rpc->input_type()))}};
    }
    operation["responses"] = Responses(route, rpc);
    return operation;
  }

  // An action's other fields are in its body.
  Json Parameters(const Route& route, const pb::MethodDescriptor* rpc) {
    const pb::Descriptor* request = rpc ? &TypeOfPart(*rpc->input_type(), route.within) : nullptr;
    const std::vector<std::string> in_path = PathTemplate(route.pattern).names;
    Json parameters = Json::array();
    for (const std::string& name : in_path) {
      if (route.TakesBlob())
        return Json::array({Parameter(name, true, "The blob's hash.", Hash())});
      const pb::FieldDescriptor* field = request ? request->FindFieldByName(name) : nullptr;
      parameters.push_back(field ? Parameter(name, true, CommentOf(*field), schemas_.Of(*field))
                                 : Parameter(name, true, "Its name.", {{"type", "string"}}));
    }
    for (int i = 0; request && route.Reads() && i < request->field_count(); ++i) {
      const pb::FieldDescriptor& field = *request->field(i);
      if (IsParameter(field) && std::ranges::count(in_path, field.name()) == 0)
        parameters.push_back(Parameter(field.name(), false, CommentOf(field), schemas_.Of(field)));
    }
    if (route.Waits()) {
      parameters.push_back(
          Parameter(kTimeoutParameter, false, "Give the job after this long, whatever its state.",
                    {{"type", "integer"}, {"minimum", 1}, {"maximum", kLongestTimeoutSeconds}}));
    }
    return parameters;
  }

  Json Responses(const Route& route, const pb::MethodDescriptor* rpc) {
    Json responses = {{"200", Success(route, rpc)}};
    if (route.Reads() && route.pattern.starts_with("/api/"))
      responses["304"] = {{"description", "`If-None-Match` has the answer's `ETag`."}};
    for (const auto& [status, meaning] : kErrors) {
      const std::string_view code = status;
      if (route.Reads() && (code == "409" || code == "413" || code == "415")) continue;
      if (!route.access && !code.starts_with('5')) continue;
      responses[status] = {{"$ref", fmt::format("#/components/responses/Error{}", status)}};
    }
    return responses;
  }

  Json Success(const Route& route, const pb::MethodDescriptor* rpc) {
    const auto response = [](const std::string& description, const Json& content) {
      return Json{{"description", description}, {"content", content}};
    };
    if (route.TakesBlob()) {
      return response("The blob's SHA-256.",
                      Content("application/json", {{"type", "object"},
                                                   {"required", Json::array({"sha256"})},
                                                   {"properties", {{"sha256", Hash()}}}}));
    }
    const std::string_view answer = route.notes.answer;
    if (answer == "application/json")
      return response("The document.", Content(answer, {{"type", "object"}}));
    if (answer.find('/') != std::string_view::npos)
      return response("The file.", Content(answer, Bytes()));
    const pb::Descriptor& message =
        answer.empty() ? TypeOfPart(*rpc->output_type(), route.part) : MessageNamed(answer);
    return response(CommentOf(message), Content("application/json", schemas_.Of(message)));
  }

  pb::DescriptorPool pool_;
  Schemas schemas_;
};

}  // namespace

HttpResponse OpenApi(const Exchange& exchange) {
  static const std::string document = Describer().Document().dump(1) + "\n";
  static const std::string sha256 = base::Sha256Of(document);
  return Tagged(exchange.request, sha256,
                [] { return HttpResponse{200, document, {{"Content-Type", "application/json"}}}; });
}

}  // namespace boresight::server
