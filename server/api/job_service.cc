#include <fmt/format.h>

#include "base/error.h"
#include "base/text.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/services.h"
#include "server/worker/solver.h"

namespace boresight::server {
namespace {

JobFilter FilterOf(const v1::ListJobsRequest& request) {
  JobFilter filter = {.vehicle = request.vehicle()};
  for (const int state : request.states()) {
    if (state == v1::JOB_STATE_UNSPECIFIED || !v1::JobState_IsValid(state)) {
      throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        fmt::format("states holds {}, which is no state of a job.", state));
    }
    filter.states.push_back(static_cast<v1::JobState>(state));
  }
  return filter;
}

const v1::Artifact& FindArtifact(const v1::Job& job, const std::string& name) {
  for (const v1::Artifact& artifact : job.result().artifacts()) {
    if (artifact.name() == name) return artifact;
  }
  throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                    fmt::format("Job {} has no artifact {}. Its result lists those it has.",
                                job.job_id(), base::Quoted(name)));
}

class JobService final : public v1::JobService::Service {
 public:
  explicit JobService(Backend backend) : backend_(std::move(backend)), jobs_(backend_.store.jobs) {}

  grpc::Status SubmitJob(grpc::ServerContext*, const v1::SubmitJobRequest* request,
                         v1::SubmitJobResponse* response) override {
    return Handle([&] {
      if (!request->request_id().empty()) CheckName(request->request_id(), "request id");
      CheckSpec(request->spec(), backend_.store.blobs);
      CheckSolvable(request->spec());
      *response->mutable_job() = jobs_.Submit(request->spec(), request->request_id());
    });
  }

  grpc::Status GetJob(grpc::ServerContext*, const v1::GetJobRequest* request,
                      v1::GetJobResponse* response) override {
    return Handle([&] { *response->mutable_job() = jobs_.Get(request->job_id()); });
  }

  grpc::Status ListJobs(grpc::ServerContext*, const v1::ListJobsRequest* request,
                        v1::ListJobsResponse* response) override {
    return Handle([&] {
      const std::string scope =
          fmt::format("jobs\n{}\n{}", fmt::join(request->states(), ","), request->vehicle());
      const Page<v1::Job> page = jobs_.List(
          FilterOf(*request), ParsePageRequest(request->page_size(), request->page_token(), scope));
      response->mutable_jobs()->Add(page.items.begin(), page.items.end());
      response->set_next_page_token(PageToken(page.next_below, scope));
    });
  }

  grpc::Status CancelJob(grpc::ServerContext*, const v1::CancelJobRequest* request,
                         v1::CancelJobResponse* response) override {
    return Handle([&] { *response->mutable_job() = jobs_.Cancel(request->job_id()); });
  }

  grpc::Status WatchJob(grpc::ServerContext* context, const v1::WatchJobRequest* request,
                        grpc::ServerWriter<v1::WatchJobResponse>* writer) override {
    return Handle([&] { StreamEvents(*context, *request, *writer); });
  }

  grpc::Status DownloadArtifact(grpc::ServerContext*, const v1::DownloadArtifactRequest* request,
                                grpc::ServerWriter<v1::DownloadArtifactResponse>* writer) override {
    return Handle([&] {
      const v1::Job job = jobs_.Get(request->job_id());
      const std::string& sha256 = FindArtifact(job, request->name()).sha256();
      base::ReadChunks(backend_.store.blobs.PathOf(sha256), [&](std::string_view bytes) {
        v1::DownloadArtifactResponse chunk;
        chunk.set_data(bytes.data(), bytes.size());
        return writer->Write(chunk);
      });
    });
  }

 private:
  // Events come from the store, so a slow watcher holds up nothing but itself.
  void StreamEvents(const grpc::ServerContext& context, const v1::WatchJobRequest& request,
                    grpc::ServerWriter<v1::WatchJobResponse>& writer) {
    const Changes::Subscription changes(backend_.store.changes, request.job_id());
    backend_.scheduler.NoteWatched(request.job_id());
    for (int sequence = request.after_sequence(); !context.IsCancelled(); changes.Wait()) {
      const bool stopping = backend_.stopping.stop_requested();
      const EventBatch batch = jobs_.EventsAfter(request.job_id(), sequence);
      for (const v1::JobEvent& event : batch.events) {
        v1::WatchJobResponse response;
        *response.mutable_event() = event;
        if (!writer.Write(response)) return;
        sequence = event.sequence();
      }
      if (batch.is_last) return;
      if (stopping) throw base::Error(v1::ERROR_REASON_UNAVAILABLE, "The server is stopping.");
    }
  }

  const Backend backend_;
  Jobs& jobs_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeJobService(const Backend& backend) {
  return std::make_unique<JobService>(backend);
}

}  // namespace boresight::server
