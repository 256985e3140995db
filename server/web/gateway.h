#pragma once

#include <google/protobuf/message.h>

#include <string>

#include "base/error.h"
#include "server/web/http_server.h"
#include "server/web/urls.h"

// Between HTTP's URLs, bodies and statuses, and the API's messages.
namespace boresight::server {

// Whether a URL can give it: an integer, a boolean, or one or more texts or values of an enum.
bool IsParameter(const google::protobuf::FieldDescriptor& field);

// Sets a request's parameters by name. One that is set already must agree. Throws base::Error.
void SetFields(const Fields& fields, google::protobuf::Message& request);

// Sets the whole of it from protobuf's JSON. Throws base::Error.
void SetFromJson(std::string_view json, google::protobuf::Message& request);

HttpResponse JsonResponse(const google::protobuf::Message& message);

// Its body is a boresight.v1.Error. Without a status, it has the one that goes with the reason.
HttpResponse ErrorResponse(const base::Error& error);
HttpResponse ErrorResponse(const base::Error& error, int status);

}  // namespace boresight::server
