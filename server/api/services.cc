#include "server/api/services.h"

#include "base/status.h"
#include "server/log.h"

namespace boresight::server {

grpc::Status Handle(const std::function<void()>& body) {
  try {
    body();
    return grpc::Status::OK;
  } catch (const base::Error& error) {
    return base::ToStatus(error);
  } catch (const std::exception& fault) {
    // The details name the server's own files, so they stay in its log.
    LogError(fault.what());
    return base::ToStatus({v1::ERROR_REASON_INTERNAL,
                           "The server could not complete the call. Its log says why; check that "
                           "its disk is not full."});
  }
}

}  // namespace boresight::server
