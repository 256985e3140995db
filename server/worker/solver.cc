#include "server/worker/solver.h"

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "core/sensors/input_error.h"
#include "server/worker/from_proto.h"
#include "server/worker/to_proto.h"

namespace boresight::server {
namespace {

using internal::v1::Reply;

Reply ErrorReply(v1::ErrorReason reason, const std::string& message) {
  Reply reply;
  reply.mutable_error()->set_reason(reason);
  reply.mutable_error()->set_message(base::Printable(message));
  return reply;
}

}  // namespace

void CheckSolvable(const v1::JobSpec& spec) {
  try {
    ValidateJob(ToJob(spec, /*previous=*/{}, /*blobs_dir=*/{}));
  } catch (const InputError& error) {
    throw base::Error(v1::ERROR_REASON_INVALID_INPUT, error.what());
  }
}

Reply Perform(const internal::v1::Task& task, const std::filesystem::path& blobs_dir,
              const std::function<void(const v1::JobEvent&)>& report) {
  try {
    Reply reply;
    if (task.has_inspect()) {
      *reply.mutable_inspection() = ToProto(Inspect(ToSource(task.inspect(), blobs_dir)));
    } else {
      const v1::JobSpec& spec = task.calibrate().spec();
      const Job job = ToJob(spec, task.calibrate().previous(), blobs_dir);
      *reply.mutable_solution() = ToProto(
          Calibrate(job, [&](const Progress& progress) { report(ToProto(progress)); }), spec);
    }
    if (const auto fault = base::FindMalformedField(reply)) throw std::runtime_error(*fault);
    return reply;
  } catch (const InputError& error) {
    return ErrorReply(v1::ERROR_REASON_INVALID_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return ErrorReply(v1::ERROR_REASON_LIMIT_EXCEEDED,
                      "The worker ran out of memory. Send fewer or smaller captures, or raise the "
                      "server's --worker-memory-mb.");
  } catch (const std::exception& fault) {
    return ErrorReply(v1::ERROR_REASON_INTERNAL,
                      std::string("The worker failed, through no fault of the input that it could "
                                  "name. Please report this: ") +
                          fault.what());
  }
}

}  // namespace boresight::server
