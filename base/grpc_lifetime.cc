#include "base/grpc_lifetime.h"

#include <grpc/grpc.h>

#include <mutex>

namespace boresight::base {

void KeepGrpcRunning() {
  static std::once_flag once;
  [[maybe_unused]] static grpc_channel* volatile kept;
  std::call_once(once, [] {
    grpc_init();  // It counts its callers, and this one never leaves.
    // gRPC also stops a pool of threads with its last channel, which takes a twentieth of a small
    // job's time. This channel leads nowhere, and stays.
    kept = grpc_lame_client_channel_create(nullptr, GRPC_STATUS_UNAVAILABLE, "");
  });
}

}  // namespace boresight::base
