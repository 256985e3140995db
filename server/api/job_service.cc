#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "server/api/amend.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/resolve.h"
#include "server/api/services.h"
#include "server/api/solvable.h"
#include "server/api/station_jobs.h"
#include "server/log.h"

namespace boresight::server {
namespace {

JobFilter FilterOf(const v1::ListJobsRequest& request) {
  if (request.queue() && !request.states().empty()) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "queue lists only the waiting jobs. Leave out states.");
  }
  JobFilter filter = {.vehicle = request.vehicle(), .station = request.station()};
  for (const int state : request.states()) {
    if (state == v1::JOB_STATE_UNSPECIFIED || !v1::JobState_IsValid(state)) {
      throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        fmt::format("states holds {}, which is no state of a job.", state));
    }
    filter.states.push_back(static_cast<v1::JobState>(state));
  }
  return filter;
}

void CheckRetained(const std::string& job_id, const v1::JobSpec& spec, const Blobs& blobs) {
  for (const v1::Input* input : base::InputsOf(spec)) {
    if (blobs.Use(input->sha256())) continue;
    throw base::Error(
        v1::ERROR_REASON_BLOB_MISSING,
        fmt::format("Input {} of job {} is older than the server keeps captures, or was damaged. "
                    "Submit the job again, with its files.",
                    base::Quoted(input->name()), job_id));
  }
}

// A repeat is answered before anything is checked, since a rig, a station or the active version may
// have changed since the first call. `prepare` gives the spec to queue.
v1::Job Enqueue(const Backend& backend, const Caller& caller, const v1::JobSpec& sent,
                const std::string& request_id, const std::string& rerun_of,
                const std::function<v1::JobSpec()>& prepare) {
  if (!request_id.empty()) CheckName(request_id, "request id");
  if (sent.survey()) CheckMaySurvey(caller, sent.station());
  caller.RequireVehicle(sent.vehicle());
  caller.RequireStation(sent.station());
  try {
    if (std::optional<v1::Job> repeat = backend.store.jobs.FindRepeat(sent, request_id, rerun_of))
      return WithRetention(std::move(*repeat), backend.store.blobs);
    const v1::JobSpec spec = prepare();
    SubmitOptions options = {
        .submitter = caller.name, .rerun_of = rerun_of, .limits = backend.limits.queue};
    if (spec.SerializeAsString() != sent.SerializeAsString()) options.sent_spec = sent;
    v1::Job job = backend.store.jobs.Submit(spec, request_id, options);
    LogInfo("submitted by " + caller.name, {job.job_id(), job.vehicle()});
    return job;
  } catch (const base::Error& error) {
    if (error.reason() != v1::ERROR_REASON_REQUEST_ID_REUSED || !caller.IsVehicle()) throw;
    // The job that it would name may be another vehicle's.
    throw base::Error(
        error.reason(),
        "The request id belongs to a job with other settings or captures. Use a new one.");
  }
}

class JobService final : public v1::JobService::Service {
 public:
  explicit JobService(Backend backend) : backend_(std::move(backend)), jobs_(backend_.store.jobs) {}

  grpc::Status SubmitJob(grpc::ServerContext* context, const v1::SubmitJobRequest* request,
                         v1::SubmitJobResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      *response->mutable_job() =
          Enqueue(backend_, caller, request->spec(), request->request_id(), "", [&] {
            v1::JobSpec spec = Resolve(backend_, caller, request->spec(), Purpose::kJob);
            const v1::Calibration active = ActiveOrEmpty(spec.vehicle());
            // Replacing a sensor should not move the vehicle into the frame of whichever is listed
            // first.
            if (spec.reference().empty() && !spec.changed().empty() &&
                std::ranges::count(spec.retired(), active.reference()) == 0)
              spec.set_reference(active.reference());
            CheckAgainstActive(spec, active);
            CheckSolvable(spec, active, backend_.store.layouts.OfJob(spec));
            return spec;
          });
    });
  }

  grpc::Status ScreenJob(grpc::ServerContext* context, const v1::ScreenJobRequest* request,
                         v1::ScreenJobResponse*) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      caller.RequireStation(request->station());
      CheckJobSize(request->shots(), request->sensors(), backend_.limits);
      if (request->survey()) return CheckMaySurvey(caller, request->station());
      CheckVehicle(request->vehicle(), caller);
      backend_.store.registry.RefuseArchived(request->vehicle());
    });
  }

  grpc::Status RerunJob(grpc::ServerContext* context, const v1::RerunJobRequest* request,
                        v1::RerunJobResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      const v1::Job earlier = Get(request->job_id(), caller);
      if (earlier.verdict() == v1::VERDICT_IMPORTED)
        RefuseInput(
            "That job is an import, and has no captures to solve. Submit a job of captures.");
      const v1::JobSpec spec = Amend(earlier.spec(), *request);
      *response->mutable_job() =
          Enqueue(backend_, caller, spec, request->request_id(), earlier.job_id(), [&] {
            CheckKeepsToRig(backend_.store.registry.FindRig(spec.vehicle()), caller, spec);
            // What the earlier job had is the vehicle's to use, whoever uploaded it.
            CheckUploaded(*request, caller, backend_.store);
            CheckMessage(*request, "request", backend_.store.blobs);
            CheckRetained(earlier.job_id(), spec, backend_.store.blobs);
            v1::JobSpec renewed = spec;
            RenewStation(backend_.store, caller, !request->more_shots().empty(), renewed);
            if (Amends(*request)) CheckAmended(renewed);
            // A check is of the version that is active now, which may have other sensors.
            if (Amends(*request) || spec.check_only()) {
              CheckSolvable(renewed, ActiveOrEmpty(spec.vehicle()),
                            backend_.store.layouts.OfJob(renewed));
            }
            return renewed;
          });
    });
  }

  grpc::Status GetJob(grpc::ServerContext* context, const v1::GetJobRequest* request,
                      v1::GetJobResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      *response->mutable_job() =
          WithRetention(Get(request->job_id(), caller), backend_.store.blobs);
    });
  }

  grpc::Status ListJobs(grpc::ServerContext* context, const v1::ListJobsRequest* request,
                        v1::ListJobsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      JobFilter filter = FilterOf(*request);
      if (filter.vehicle.empty()) filter.vehicle = caller.vehicle;
      caller.RequireVehicle(filter.vehicle);
      const std::string scope = fmt::format("{}\n{}\n{}", request->queue() ? "queue" : "jobs",
                                            fmt::join(request->states(), ","), filter.vehicle) +
                                (filter.station.empty() ? "" : "\n" + filter.station);
      FillPage(*request, scope, *response, response->mutable_jobs(), [&](const PageRequest& page) {
        if (!request->queue()) return jobs_.List(filter, page);
        QueuePage queue = jobs_.ListQueue(filter, page);
        response->set_queue_length(queue.length);
        return std::move(queue.page);
      });
    });
  }

  grpc::Status CancelJob(grpc::ServerContext* context, const v1::CancelJobRequest* request,
                         v1::CancelJobResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      caller.RequireVehicle(jobs_.VehicleOf(request->job_id()));
      if (caller.role == v1::ROLE_TECHNICIAN)
        caller.RequireStation(jobs_.Get(request->job_id()).station());
      *response->mutable_job() =
          WithRetention(jobs_.Cancel(request->job_id()), backend_.store.blobs);
      LogInfo("cancelled by " + caller.name, {request->job_id(), response->job().vehicle()});
    });
  }

  grpc::Status WatchJob(grpc::ServerContext* context, const v1::WatchJobRequest* request,
                        grpc::ServerWriter<v1::WatchJobResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      caller.RequireVehicle(jobs_.VehicleOf(request->job_id()));
      StreamEvents(*context, *request, *writer);
    });
  }

  grpc::Status DrawPictures(grpc::ServerContext* context, const v1::DrawPicturesRequest* request,
                            v1::DrawPicturesResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      const v1::Job job = WithPictures(backend_, *context, caller, Get(request->job_id(), caller));
      if (!job.has_result()) {
        throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                          fmt::format("Job {} has no result to draw{}.", job.job_id(),
                                      base::IsFinal(job.state()) ? "" : " yet. Wait for its end"));
      }
      *response->mutable_artifacts() = ArtifactsOf(job);
    });
  }

  grpc::Status DownloadArtifact(grpc::ServerContext* context,
                                const v1::DownloadArtifactRequest* request,
                                grpc::ServerWriter<v1::DownloadArtifactResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      const v1::Job job = WithPictures(backend_, *context, caller, Get(request->job_id(), caller));
      const v1::Artifact artifact = KeptArtifact(job, request->name(), backend_.store.blobs);
      base::ReadChunks(backend_.store.blobs.PathOf(artifact.sha256()), [&](std::string_view bytes) {
        v1::DownloadArtifactResponse chunk;
        chunk.set_data(bytes.data(), bytes.size());
        return writer->Write(chunk);
      });
    });
  }

 private:
  v1::Job Get(const std::string& job_id, const Caller& caller) const {
    v1::Job job = jobs_.Get(job_id);
    caller.RequireVehicle(job.vehicle());
    return job;
  }

  v1::Calibration ActiveOrEmpty(const std::string& vehicle) const {
    return backend_.store.calibrations.FindActive(vehicle).value_or(v1::Calibration());
  }

  void CheckAmended(const v1::JobSpec& spec) const {
    CheckJobSize(spec.shots_size(), spec.sensors_size(), backend_.limits);
    CheckSpec(spec, backend_.store.blobs);
  }

  // Events come from the store, so a slow watcher holds up nothing but itself.
  void StreamEvents(const grpc::ServerContext& context, const v1::WatchJobRequest& request,
                    grpc::ServerWriter<v1::WatchJobResponse>& writer) {
    backend_.scheduler.NoteWatched(request.job_id());
    int sequence = request.after_sequence();
    Watch(backend_, context, request.job_id(), Changes::kRecheckPeriod, [&] {
      const EventBatch batch = jobs_.EventsAfter(request.job_id(), sequence);
      for (const v1::JobEvent& event : batch.events) {
        v1::WatchJobResponse response;
        *response.mutable_event() = event;
        if (!writer.Write(response)) return false;
        sequence = event.sequence();
      }
      return !batch.is_last;
    });
  }

  const Backend backend_;
  Jobs& jobs_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeJobService(const Backend& backend) {
  return std::make_unique<JobService>(backend);
}

}  // namespace boresight::server
