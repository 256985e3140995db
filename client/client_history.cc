// The part of Client that talks to CalibrationService.

#include "base/status.h"
#include "boresight/v1/calibration_service.grpc.pb.h"
#include "client/client.h"
#include "client/connection.h"

namespace boresight::client {

using CalibrationStub = v1::CalibrationService::Stub;

namespace {

template <typename Request>
Request Decision(const std::string& vehicle, int version, const std::string& reason) {
  Request request;
  request.set_vehicle(vehicle);
  request.set_version(version);
  request.set_reason(reason);
  return request;
}

}  // namespace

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
  return EvaluateAs(request);
}

v1::Evaluation Client::EvaluateAs(const v1::EvaluateCalibrationRequest& request) const {
  CheckRequest(request);
  CalibrationStub stub(connection_->channel());
  v1::EvaluateCalibrationResponse response;
  // Like a job, and unlike other calls, it has no deadline.
  connection_->Call([&](grpc::ClientContext& context) {
    return stub.EvaluateCalibration(&context, request, &response);
  });
  return response.evaluation();
}

v1::ListChecksResponse Client::ListChecks(const std::string& vehicle) const {
  v1::ListChecksRequest request;
  request.set_vehicle(vehicle);
  return connection_->Unary(&CalibrationStub::ListChecks, request);
}

v1::Calibration Client::AwaitCalibration(const std::string& vehicle, int known_version,
                                         const std::stop_token& stop) const {
  v1::WatchActiveCalibrationRequest request;
  request.set_vehicle(vehicle);
  request.set_known_version(known_version);
  CheckRequest(request);
  CalibrationStub stub(connection_->channel());
  v1::WatchActiveCalibrationResponse response;
  connection_->Call(
      [&](grpc::ClientContext& context) {
        const auto stream = stub.WatchActiveCalibration(&context, request);
        stream->WaitForInitialMetadata();
        if (context.GetServerInitialMetadata().contains(base::kWatchingKey))
          connection_->NoteAnswer();
        if (!stream->Read(&response)) {
          const grpc::Status status = stream->Finish();
          return status.ok() ? grpc::Status(grpc::UNAVAILABLE, "the watch ended") : status;
        }
        context.TryCancel();
        return grpc::Status::OK;
      },
      stop);
  return response.calibration();
}

v1::Comparison Client::Compare(const std::string& vehicle, std::optional<int> from_version,
                               std::optional<int> to_version) const {
  v1::CompareCalibrationsRequest request;
  request.set_vehicle(vehicle);
  if (from_version) request.set_from_version(*from_version);
  if (to_version) request.set_to_version(*to_version);
  return connection_->Unary(&CalibrationStub::CompareCalibrations, request).comparison();
}

int Client::GetActiveVersion(const std::string& vehicle) const {
  v1::ListCalibrationsRequest request;
  request.set_vehicle(vehicle);
  request.set_page_size(1);
  return connection_->Unary(&CalibrationStub::ListCalibrations, request).active_version();
}

v1::Activation Client::Activate(const std::string& vehicle, int version,
                                int expected_active_version, const std::string& reason) const {
  auto request = Decision<v1::ActivateCalibrationRequest>(vehicle, version, reason);
  request.set_expected_active_version(expected_active_version);
  return connection_->Unary(&CalibrationStub::ActivateCalibration, request).activation();
}

v1::Activation Client::RollBack(const std::string& vehicle, int expected_active_version,
                                const std::string& reason) const {
  v1::RollBackCalibrationRequest request;
  request.set_vehicle(vehicle);
  request.set_expected_active_version(expected_active_version);
  request.set_reason(reason);
  return connection_->Unary(&CalibrationStub::RollBackCalibration, request).activation();
}

v1::ExportCalibrationResponse Client::Export(const std::string& vehicle, const std::string& format,
                                             std::optional<int> version,
                                             const std::string& frame) const {
  v1::ExportCalibrationRequest request;
  request.set_vehicle(vehicle);
  request.set_format(format);
  if (version) request.set_version(*version);
  request.set_frame(frame);
  return ExportAs(request);
}

v1::ExportCalibrationResponse Client::ExportAs(const v1::ExportCalibrationRequest& request) const {
  return connection_->Unary(&CalibrationStub::ExportCalibration, request);
}

std::string Client::DownloadReport(const std::string& vehicle, std::optional<int> version) const {
  v1::DownloadReportRequest request;
  request.set_vehicle(vehicle);
  if (version) request.set_version(*version);
  return connection_->Download(&CalibrationStub::DownloadReport, request);
}

v1::ListCalibrationsResponse Client::ListCalibrations(
    const v1::ListCalibrationsRequest& request) const {
  return connection_->AllPages(&CalibrationStub::ListCalibrations, request);
}

v1::ListActivationsResponse Client::ListActivations(const std::string& vehicle) const {
  v1::ListActivationsRequest request;
  request.set_vehicle(vehicle);
  return connection_->AllPages(&CalibrationStub::ListActivations, request);
}

v1::ListActivationsResponse Client::ListDecisions(const std::string& vehicle) const {
  v1::ListActivationsRequest request;
  request.set_vehicle(vehicle);
  request.set_with_rejections(true);
  return connection_->AllPages(&CalibrationStub::ListActivations, request);
}

v1::Activation Client::RollBackTo(const std::string& vehicle, int version,
                                  int expected_active_version, const std::string& reason) const {
  auto request = Decision<v1::RollBackCalibrationRequest>(vehicle, version, reason);
  request.set_expected_active_version(expected_active_version);
  return connection_->Unary(&CalibrationStub::RollBackCalibration, request).activation();
}

v1::Activation Client::Reject(const std::string& vehicle, int version,
                              const std::string& reason) const {
  const auto request = Decision<v1::RejectCalibrationRequest>(vehicle, version, reason);
  return connection_->Unary(&CalibrationStub::RejectCalibration, request).activation();
}

v1::Activation Client::Withdraw(const std::string& vehicle, int version,
                                const std::string& reason) const {
  const auto request = Decision<v1::WithdrawCalibrationRequest>(vehicle, version, reason);
  return connection_->Unary(&CalibrationStub::WithdrawCalibration, request).activation();
}

v1::Standing Client::GetStanding(const std::string& vehicle, std::optional<int> version) const {
  v1::GetStandingRequest request;
  request.set_vehicle(vehicle);
  if (version) request.set_version(*version);
  return connection_->Unary(&CalibrationStub::GetStanding, request).standing();
}

}  // namespace boresight::client
