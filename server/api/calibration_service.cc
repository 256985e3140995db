#include "boresight/v1/calibration_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/services.h"
#include "server/worker/solver.h"

namespace boresight::server {
namespace {

class CalibrationService final : public v1::CalibrationService::Service {
 public:
  explicit CalibrationService(Backend backend)
      : backend_(std::move(backend)), calibrations_(backend_.store.calibrations) {}

  grpc::Status GetCalibration(grpc::ServerContext*, const v1::GetCalibrationRequest* request,
                              v1::GetCalibrationResponse* response) override {
    return Handle([&] {
      CheckName(request->vehicle(), "vehicle's name");
      *response->mutable_calibration() = calibrations_.Get(request->vehicle(), request->version());
    });
  }

  grpc::Status GetActiveCalibration(grpc::ServerContext*,
                                    const v1::GetActiveCalibrationRequest* request,
                                    v1::GetActiveCalibrationResponse* response) override {
    return Handle([&] {
      CheckName(request->vehicle(), "vehicle's name");
      *response->mutable_calibration() = calibrations_.GetActive(request->vehicle());
    });
  }

  grpc::Status ListCalibrations(grpc::ServerContext*, const v1::ListCalibrationsRequest* request,
                                v1::ListCalibrationsResponse* response) override {
    return Handle([&] {
      CheckName(request->vehicle(), "vehicle's name");
      const std::string scope = "calibrations\n" + request->vehicle();
      const History history = calibrations_.List(
          request->vehicle(), ParsePageRequest(request->page_size(), request->page_token(), scope));
      response->mutable_calibrations()->Add(history.page.items.begin(), history.page.items.end());
      response->set_next_page_token(PageToken(history.page.next_below, scope));
      response->set_active_version(history.active_version);
    });
  }

  grpc::Status EvaluateCalibration(grpc::ServerContext* context,
                                   const v1::EvaluateCalibrationRequest* request,
                                   v1::EvaluateCalibrationResponse* response) override {
    return Handle([&] {
      const v1::JobSpec& spec = request->spec();
      CheckSpec(spec, backend_.store.blobs);
      CheckEvaluable(spec);
      internal::v1::Task task;
      *task.mutable_evaluate()->mutable_spec() = spec;
      *task.mutable_evaluate()->mutable_calibration() =
          request->has_version() ? calibrations_.Get(spec.vehicle(), request->version())
                                 : calibrations_.GetActive(spec.vehicle());
      const auto wanted = [&] {
        return !context->IsCancelled() && !backend_.stopping.stop_requested();
      };
      *response->mutable_evaluation() = backend_.evaluator.Run(task, wanted).evaluation();
    });
  }

 private:
  const Backend backend_;
  const Calibrations& calibrations_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeCalibrationService(const Backend& backend) {
  return std::make_unique<CalibrationService>(backend);
}

}  // namespace boresight::server
