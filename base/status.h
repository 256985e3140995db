#pragma once

#include <grpcpp/support/status.h>

#include "base/error.h"

namespace boresight::base {

// The metadata in which a client says who uses it. Only a server without tokens takes its word.
inline constexpr const char* kUserKey = "boresight-user-bin";

// In the first metadata of a watch that may stay silent, which shows that the server is there.
inline constexpr const char* kWatchingKey = "boresight-watching";

// The status that carries an error over gRPC, with its reason in the details as AIP-193 lays down.
grpc::Status ToStatus(const Error& error);

// The reverse. A status from gRPC itself has no details, and gets the reason nearest to its code.
Error FromStatus(const grpc::Status& status);

}  // namespace boresight::base
