#pragma once

#include <grpcpp/support/server_interceptor.h>

#include <memory>

namespace boresight::server {

// gRPC's reflection service needs no token, and holds a thread for as long as its client keeps the
// stream open. With this, a new such stream ends the oldest once a few are open.
std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> LimitReflectionStreams();

}  // namespace boresight::server
