#include "client/client.h"

#include <algorithm>

#include "base/digest.h"
#include "boresight/v1/import_service.grpc.pb.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "client/connection.h"

namespace boresight::client {
namespace {

using JobStub = v1::JobService::Stub;

std::string OrNew(const std::string& request_id) {
  return request_id.empty() ? base::RandomId() + base::RandomId() : request_id;
}

}  // namespace

Client::Client(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}
Client::Client(Client&&) noexcept = default;
Client& Client::operator=(Client&&) noexcept = default;
Client::~Client() = default;

Client Client::Connect(const std::string& address, const ConnectOptions& options) {
  return Client(std::make_unique<Connection>(address, options));
}

Client Client::StartPrivateServer(const PrivateServerOptions& options) {
  return Client(std::make_unique<Connection>(options));
}

void Client::Screen(const v1::JobSpec& spec) const {
  v1::ScreenJobRequest request;
  request.set_vehicle(spec.vehicle());
  request.set_station(spec.station());
  request.set_shots(spec.shots_size());
  request.set_sensors(spec.sensors_size());
  request.set_survey(spec.survey());
  CheckRequest(request);
  JobStub stub(connection_->channel());
  connection_->Call([&](grpc::ClientContext& context) {
    context.set_deadline(std::chrono::system_clock::now() + std::chrono::minutes(1));
    v1::ScreenJobResponse response;
    const grpc::Status status = stub.ScreenJob(&context, request, &response);
    // A server of an earlier release refuses the job when it is submitted.
    return status.error_code() == grpc::UNIMPLEMENTED ? grpc::Status::OK : status;
  });
}

v1::ImportCalibrationResponse Client::Import(v1::ImportCalibrationRequest request) const {
  request.set_request_id(OrNew(request.request_id()));
  return connection_->Unary(&v1::ImportService::Stub::ImportCalibration, request);
}

v1::Job Client::Submit(const v1::JobSpec& spec, const std::string& request_id) const {
  v1::SubmitJobRequest request;
  *request.mutable_spec() = spec;
  request.set_request_id(OrNew(request_id));
  return connection_->Unary(&JobStub::SubmitJob, request).job();
}

v1::Job Client::Rerun(const std::string& job_id, const std::string& request_id) const {
  v1::RerunJobRequest request;
  request.set_job_id(job_id);
  request.set_request_id(request_id);
  return AddToJob(std::move(request));
}

v1::Job Client::AddToJob(v1::RerunJobRequest request) const {
  request.set_request_id(OrNew(request.request_id()));
  return connection_->Unary(&JobStub::RerunJob, request).job();
}

v1::Job Client::Watch(const std::string& job_id, const WatchOptions& options) const {
  v1::WatchJobRequest request;
  request.set_job_id(job_id);
  int last_seen = options.after_sequence;
  CheckRequest(request);
  JobStub stub(connection_->channel());
  connection_->Call(
      [&](grpc::ClientContext& context) {
        // Asking for the last event again makes even a silent job show that the server is back.
        request.set_after_sequence(std::max(last_seen - 1, 0));
        const auto stream = stub.WatchJob(&context, request);
        for (v1::WatchJobResponse response; stream->Read(&response);) {
          connection_->NoteAnswer();
          if (response.event().sequence() <= last_seen) continue;
          last_seen = response.event().sequence();
          if (options.on_event) options.on_event(response.event());
        }
        return stream->Finish();
      },
      options.stop);
  return GetJob(job_id);
}

v1::Job Client::GetJob(const std::string& job_id) const {
  v1::GetJobRequest request;
  request.set_job_id(job_id);
  return connection_->Unary(&JobStub::GetJob, request).job();
}

v1::Job Client::Cancel(const std::string& job_id) const {
  v1::CancelJobRequest request;
  request.set_job_id(job_id);
  return connection_->Unary(&JobStub::CancelJob, request).job();
}

v1::DrawPicturesResponse Client::DrawPictures(const std::string& job_id) const {
  v1::DrawPicturesRequest request;
  request.set_job_id(job_id);
  CheckRequest(request);
  JobStub stub(connection_->channel());
  v1::DrawPicturesResponse response;
  // It has no deadline, since it takes as long as the job did.
  connection_->Call([&](grpc::ClientContext& context) {
    return stub.DrawPictures(&context, request, &response);
  });
  return response;
}

std::string Client::DownloadArtifact(const std::string& job_id, const std::string& name) const {
  v1::DownloadArtifactRequest request;
  request.set_job_id(job_id);
  request.set_name(name);
  return connection_->Download(&JobStub::DownloadArtifact, request);
}

v1::ListJobsResponse Client::ListJobs(const v1::ListJobsRequest& request) const {
  return connection_->AllPages(&JobStub::ListJobs, request);
}

}  // namespace boresight::client
