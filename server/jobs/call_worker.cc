#include "server/jobs/call_worker.h"

#include "base/error.h"

namespace boresight::server {

internal::v1::Reply CallWorker::Run(const internal::v1::Task& task,
                                    const std::function<bool()>& still_wanted) {
  const Changes::Subscription changes(changes_, "call");  // Only a stopping server wakes it.
  const std::scoped_lock lock(mutex_);
  std::optional<internal::v1::Reply> reply = worker_.Run(task, {changes, still_wanted});
  if (!reply) throw base::Error(v1::ERROR_REASON_UNAVAILABLE, "The call was interrupted.");
  if (reply->has_error()) throw base::Error(reply->error());
  return std::move(*reply);
}

}  // namespace boresight::server
