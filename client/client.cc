#include "client/client.h"

#include <algorithm>

#include "base/digest.h"
#include "boresight/v1/calibration_service.grpc.pb.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "client/connection.h"

namespace boresight::client {
namespace {

using JobStub = v1::JobService::Stub;
using CalibrationStub = v1::CalibrationService::Stub;

template <typename Method, typename Request>
auto AllPages(Connection& connection, Method method, Request request) {
  auto all = connection.Unary(method, request);
  while (!all.next_page_token().empty()) {
    request.set_page_token(all.next_page_token());
    all.clear_next_page_token();
    all.MergeFrom(connection.Unary(method, request));
  }
  return all;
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

v1::Job Client::Submit(const v1::JobSpec& spec, const std::string& request_id) const {
  v1::SubmitJobRequest request;
  *request.mutable_spec() = spec;
  request.set_request_id(request_id.empty() ? base::RandomId() + base::RandomId() : request_id);
  return connection_->Unary(&JobStub::SubmitJob, request).job();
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

std::string Client::DownloadArtifact(const std::string& job_id, const std::string& name) const {
  v1::DownloadArtifactRequest request;
  request.set_job_id(job_id);
  request.set_name(name);
  CheckRequest(request);
  JobStub stub(connection_->channel());
  std::string bytes;
  connection_->Call([&](grpc::ClientContext& context) {
    bytes.clear();
    const auto stream = stub.DownloadArtifact(&context, request);
    for (v1::DownloadArtifactResponse chunk; stream->Read(&chunk);) bytes += chunk.data();
    return stream->Finish();
  });
  return bytes;
}

v1::Calibration Client::GetCalibration(const std::string& vehicle, int version) const {
  v1::GetCalibrationRequest request;
  request.set_vehicle(vehicle);
  request.set_version(version);
  return connection_->Unary(&CalibrationStub::GetCalibration, request).calibration();
}

v1::Calibration Client::GetActiveCalibration(const std::string& vehicle) const {
  v1::GetActiveCalibrationRequest request;
  request.set_vehicle(vehicle);
  return connection_->Unary(&CalibrationStub::GetActiveCalibration, request).calibration();
}

v1::Evaluation Client::Evaluate(const v1::JobSpec& spec, std::optional<int> version) const {
  v1::EvaluateCalibrationRequest request;
  *request.mutable_spec() = spec;
  if (version) request.set_version(*version);
  CheckRequest(request);
  CalibrationStub stub(connection_->channel());
  v1::EvaluateCalibrationResponse response;
  // Like a job, and unlike other calls, it has no deadline.
  connection_->Call([&](grpc::ClientContext& context) {
    return stub.EvaluateCalibration(&context, request, &response);
  });
  return response.evaluation();
}

v1::ListJobsResponse Client::ListJobs(const v1::ListJobsRequest& request) const {
  return AllPages(*connection_, &JobStub::ListJobs, request);
}

v1::ListCalibrationsResponse Client::ListCalibrations(
    const v1::ListCalibrationsRequest& request) const {
  return AllPages(*connection_, &CalibrationStub::ListCalibrations, request);
}

}  // namespace boresight::client
