#include "server/api/services.h"

#include <grpcpp/server_context.h>

#include <algorithm>

#include "base/status.h"
#include "server/api/uploaded_files.h"
#include "server/jobs/damage.h"
#include "server/log.h"
#include "server/metrics.h"

namespace boresight::server {
namespace {

Credentials CredentialsOf(const grpc::ServerContext& context) {
  const auto value = [&](const char* key) {
    const auto found = context.client_metadata().find(key);
    return found == context.client_metadata().end()
               ? ""
               : std::string(found->second.data(), found->second.size());
  };
  return {value("authorization"), value(base::kUserKey)};
}

std::function<bool()> WhileWanted(const Backend& backend, const grpc::ServerContext& context) {
  return [&] { return !context.IsCancelled() && !backend.stopping.stop_requested(); };
}

}  // namespace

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

grpc::Status Handle(const Backend& backend, const Call& call,
                    const std::function<void(const Caller&)>& body) {
  const auto start = std::chrono::steady_clock::now();
  const grpc::Status status = Handle([&] {
    const Credentials credentials = CredentialsOf(*call.context);
    const Caller caller = backend.gate.Admit(credentials, call.access);
    const Gate::Slot slot = backend.gate.TakeCall(
        {caller.vehicle, credentials, call.awaits_client, [&] { call.context->TryCancel(); }});
    body(caller);
  });
  CountCall(call.method,
            status.ok() ? "OK" : v1::ErrorReason_Name(base::FromStatus(status).reason()),
            std::chrono::steady_clock::now() - start);
  if (status.error_code() == grpc::UNAUTHENTICATED ||
      status.error_code() == grpc::PERMISSION_DENIED)
    LogWarning(std::string("refused ") + call.method + " from " + call.context->peer() + ": " +
               status.error_message());
  return status;
}

void Watch(const Backend& backend, const grpc::ServerContext& context, const std::string& topic,
           std::chrono::milliseconds recheck_period, const std::function<bool()>& send) {
  const Gate::Slot slot = backend.gate.TakeWatch();
  const Credentials credentials = CredentialsOf(context);
  const Changes::Subscription changes(backend.store.changes, topic);
  // This server's own changes wake a watch at once. The more there are, the less often each looks
  // for another server's.
  constexpr std::chrono::milliseconds kPeriodPerWatch{10};
  constexpr std::chrono::milliseconds kLongestPeriod{2'000};
  while (!context.IsCancelled()) {
    const bool stopping = backend.stopping.stop_requested();
    backend.gate.Admit(credentials, Access::kRead);
    if (!send()) return;
    if (stopping) throw base::Error(v1::ERROR_REASON_UNAVAILABLE, "The server is stopping.");
    const std::chrono::milliseconds period = backend.gate.OpenWatches() * kPeriodPerWatch;
    changes.Wait(-1, std::clamp(period, recheck_period, kLongestPeriod));
  }
}

internal::v1::Reply RunTask(const Backend& backend, const grpc::ServerContext& context,
                            const Caller& caller, const internal::v1::Task& task) {
  const Gate::Slot slot = backend.gate.TakeWorker(caller);
  // A technician waits for these, so they do not queue behind slower work.
  CallWorker& worker = task.has_inspect() || task.has_adopt() || task.has_read_files()
                           ? backend.inspector
                           : backend.evaluator;
  const std::function<bool()> wanted = WhileWanted(backend, context);
  if (task.has_read_files()) {
    const UploadedFiles files(task.read_files().request(), backend.store);
    return worker.RunOnce(files.folder(), task, wanted);
  }
  try {
    return worker.Run(task, wanted);
  } catch (const base::Error& error) {
    if (error.reason() == v1::ERROR_REASON_BLOB_MISSING)
      DropDamagedInputs(task, backend.store.blobs);
    throw;
  }
}

v1::Job WithPictures(const Backend& backend, const grpc::ServerContext& context,
                     const Caller& caller, v1::Job job) {
  if (!job.spec().pictures_later()) return job;
  job = WithRetention(std::move(job), backend.store.blobs);
  if (!job.pictures_pending()) return job;
  const Gate::Slot slot = backend.gate.TakeWorker(caller);
  *job.mutable_later_artifacts() =
      backend.painter.Draw(job.job_id(), WhileWanted(backend, context));
  job.set_pictures_pending(false);
  return job;
}

}  // namespace boresight::server
