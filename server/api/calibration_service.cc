#include "boresight/v1/calibration_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/services.h"

namespace boresight::server {
namespace {

class CalibrationService final : public v1::CalibrationService::Service {
 public:
  explicit CalibrationService(const Calibrations& calibrations) : calibrations_(calibrations) {}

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

 private:
  const Calibrations& calibrations_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeCalibrationService(const Backend& backend) {
  return std::make_unique<CalibrationService>(backend.store.calibrations);
}

}  // namespace boresight::server
