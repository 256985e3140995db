#include "server/jobs/inspector.h"

#include "base/error.h"

namespace boresight::server {

v1::Inspection Inspector::Inspect(const v1::Input& input,
                                  const std::function<bool()>& still_wanted) {
  internal::v1::Task task;
  *task.mutable_inspect() = input;
  const Changes::Subscription changes(changes_, input.sha256());
  const std::scoped_lock lock(mutex_);
  const std::optional<internal::v1::Reply> reply = worker_.Run(task, {changes, still_wanted});
  if (!reply) throw base::Error(v1::ERROR_REASON_UNAVAILABLE, "The inspection was interrupted.");
  if (reply->has_error()) throw base::Error(reply->error());
  return reply->inspection();
}

}  // namespace boresight::server
