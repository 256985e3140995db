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

// Sets a request's text, integer and enum fields by name. Throws base::Error.
void SetFields(const Fields& fields, google::protobuf::Message& request);

HttpResponse JsonResponse(const google::protobuf::Message& message);

// Its body is a boresight.v1.Error.
HttpResponse ErrorResponse(const base::Error& error);

template <typename Stub, typename Request, typename Response>
Response Forward(const std::shared_ptr<grpc::Channel>& channel,
                 grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                 const std::string& authorization, const Fields& fields) {
  Request request;
  SetFields(fields, request);
  grpc::ClientContext context;
  if (!authorization.empty()) context.AddMetadata("authorization", authorization);
  Stub stub(channel);
  Response response;
  if (const grpc::Status status = (stub.*method)(&context, request, &response); !status.ok())
    throw base::FromStatus(status);
  return response;
}

}  // namespace boresight::server
