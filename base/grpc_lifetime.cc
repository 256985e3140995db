#include "base/grpc_lifetime.h"

#include <grpc/grpc.h>

#include <mutex>

namespace boresight::base {

void KeepGrpcRunning() {
  static std::once_flag once;
  std::call_once(once, grpc_init);  // It counts its callers, and this one never leaves.
}

}  // namespace boresight::base
