#pragma once

#include <google/protobuf/message_lite.h>

#include "base/descriptor.h"

// Whole messages over the socket between a server and a worker. Both functions return false when
// the other end has gone. The process must ignore SIGPIPE.
namespace boresight::server {

bool Send(const base::Descriptor& socket, const google::protobuf::MessageLite& message);
bool Receive(const base::Descriptor& socket, google::protobuf::MessageLite& message);

}  // namespace boresight::server
