#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <string>

#include "server/web/http_server.h"

// ETags, so that a poll which finds nothing new carries nothing.
namespace boresight::server {

// What `make` gives, tagged with the hash of its content; or 304, without calling `make`, to a
// caller that has that content already.
HttpResponse Tagged(const HttpRequest& request, const std::string& sha256,
                    const std::function<HttpResponse()>& make);

// Writing JSON takes longer than most reads, so the hash is that of the message's own bytes.
HttpResponse TaggedJson(const HttpRequest& request, const google::protobuf::Message& message);

}  // namespace boresight::server
