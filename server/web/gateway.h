#pragma once

#include <google/protobuf/message.h>
#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <map>
#include <memory>
#include <string>

#include "base/status.h"
#include "server/web/http_server.h"

// HTTP requests become calls of the server's own gRPC API, so both have one set of rules.
namespace boresight::server {

using Fields = std::multimap<std::string, std::string>;

// Sets a request's text, integer, boolean and enum fields by name, or the whole of it from
// protobuf's JSON. Both throw base::Error.
void SetFields(const Fields& fields, google::protobuf::Message& request);
void SetFromJson(std::string_view json, google::protobuf::Message& request);

std::unique_ptr<grpc::ClientContext> ContextFor(const std::string& authorization);

HttpResponse JsonResponse(const google::protobuf::Message& message);

// Its body is a boresight.v1.Error.
HttpResponse ErrorResponse(const base::Error& error);

template <typename Stub, typename Request, typename Response>
Response Forward(const std::shared_ptr<grpc::Channel>& channel,
                 grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                 const std::string& authorization, const Fields& fields,
                 std::string_view json = {}) {
  Request request;
  SetFromJson(json, request);
  SetFields(fields, request);
  Stub stub(channel);
  Response response;
  if (const grpc::Status status =
          (stub.*method)(ContextFor(authorization).get(), request, &response);
      !status.ok())
    throw base::FromStatus(status);
  return response;
}

}  // namespace boresight::server
