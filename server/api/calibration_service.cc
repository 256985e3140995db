#include <fmt/core.h>

#include "base/error.h"
#include "base/status.h"
#include "base/text.h"
#include "boresight/v1/calibration_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/paging.h"
#include "server/api/resolve.h"
#include "server/api/services.h"
#include "server/api/solvable.h"
#include "server/history/compare.h"
#include "server/log.h"
#include "server/report/export.h"
#include "server/report/report.h"

namespace boresight::server {
namespace {

// A whole fleet may be watching, so they look less often than a job's watchers.
constexpr std::chrono::seconds kActiveRecheckPeriod{2};

std::optional<int> Optional(bool present, int value) {
  return present ? std::optional(value) : std::nullopt;
}

// `Request` is to activate or to roll back.
template <typename Request>
v1::Activation ChangeActive(Store& store, const Caller& caller, const Request& request,
                            std::optional<int> version) {
  constexpr size_t kMostReasonBytes = 1000;
  CheckName(request.vehicle(), "vehicle's name");
  if (!request.has_expected_active_version()) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "expected_active_version is missing. Give the version that you saw active, "
                      "or zero for none.");
  }
  const std::string& reason = request.reason();
  if (reason.find_first_not_of(' ') == std::string::npos || reason.size() > kMostReasonBytes ||
      base::Printable(reason) != reason) {
    throw base::Error(
        v1::ERROR_REASON_INVALID_REQUEST,
        fmt::format("Give a reason for the audit trail: one line of at most {} bytes.",
                    kMostReasonBytes));
  }
  v1::Activation done = store.activations.Change(
      {request.vehicle(), version, request.expected_active_version(), caller.name, reason});
  LogInfo(fmt::format("{} made version {} of {} active: {}", caller.name, done.version(),
                      base::Quoted(request.vehicle()), reason),
          {.vehicle = request.vehicle()});
  return done;
}

class CalibrationService final : public v1::CalibrationService::Service {
 public:
  explicit CalibrationService(Backend backend)
      : backend_(std::move(backend)), calibrations_(backend_.store.calibrations) {}

  grpc::Status GetCalibration(grpc::ServerContext* context,
                              const v1::GetCalibrationRequest* request,
                              v1::GetCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      *response->mutable_calibration() = calibrations_.Get(request->vehicle(), request->version());
    });
  }

  grpc::Status GetActiveCalibration(grpc::ServerContext* context,
                                    const v1::GetActiveCalibrationRequest* request,
                                    v1::GetActiveCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      *response->mutable_calibration() = calibrations_.GetActive(request->vehicle());
    });
  }

  grpc::Status ListCalibrations(grpc::ServerContext* context,
                                const v1::ListCalibrationsRequest* request,
                                v1::ListCalibrationsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      FillPage(*request, "calibrations\n" + request->vehicle(), *response,
               response->mutable_calibrations(), [&](const PageRequest& page) {
                 History history = calibrations_.List(request->vehicle(), page);
                 response->set_active_version(history.active_version);
                 return std::move(history.page);
               });
    });
  }

  grpc::Status EvaluateCalibration(grpc::ServerContext* context,
                                   const v1::EvaluateCalibrationRequest* request,
                                   v1::EvaluateCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kSubmit}, [&](const Caller& caller) {
      const v1::JobSpec spec = Resolve(backend_, caller, request->spec(), Purpose::kEvaluation);
      CheckEvaluable(spec);
      internal::v1::Task task;
      *task.mutable_evaluate()->mutable_spec() = spec;
      *task.mutable_evaluate()->mutable_calibration() = GetNamedOrActive(spec.vehicle(), *request);
      *response->mutable_evaluation() = RunTask(backend_, *context, caller, task).evaluation();
    });
  }

  grpc::Status WatchActiveCalibration(
      grpc::ServerContext* context, const v1::WatchActiveCalibrationRequest* request,
      grpc::ServerWriter<v1::WatchActiveCalibrationResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      context->AddInitialMetadata(base::kWatchingKey, "1");
      writer->SendInitialMetadata();
      int known = request->known_version();
      Watch(backend_, *context, Changes::ActiveTopic(request->vehicle()), kActiveRecheckPeriod,
            [&] {
              std::optional<v1::Calibration> active =
                  calibrations_.FindActive(request->vehicle(), known);
              if (!active) return true;
              known = active->version();
              v1::WatchActiveCalibrationResponse response;
              *response.mutable_calibration() = std::move(*active);
              return writer->Write(response);
            });
    });
  }

  grpc::Status CompareCalibrations(grpc::ServerContext* context,
                                   const v1::CompareCalibrationsRequest* request,
                                   v1::CompareCalibrationsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      const auto [from, to] = calibrations_.GetPair(
          request->vehicle(), Optional(request->has_from_version(), request->from_version()),
          Optional(request->has_to_version(), request->to_version()));
      *response->mutable_comparison() = Compare(from, to);
    });
  }

  grpc::Status ActivateCalibration(grpc::ServerContext* context,
                                   const v1::ActivateCalibrationRequest* request,
                                   v1::ActivateCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      *response->mutable_activation() =
          ChangeActive(backend_.store, caller, *request, request->version());
    });
  }

  grpc::Status RollBackCalibration(grpc::ServerContext* context,
                                   const v1::RollBackCalibrationRequest* request,
                                   v1::RollBackCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      *response->mutable_activation() =
          ChangeActive(backend_.store, caller, *request, std::nullopt);
    });
  }

  grpc::Status ListActivations(grpc::ServerContext* context,
                               const v1::ListActivationsRequest* request,
                               v1::ListActivationsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      FillPage(*request, "activations\n" + request->vehicle(), *response,
               response->mutable_activations(), [&](const PageRequest& page) {
                 return backend_.store.activations.List(request->vehicle(), page);
               });
    });
  }

  grpc::Status ExportCalibration(grpc::ServerContext* context,
                                 const v1::ExportCalibrationRequest* request,
                                 v1::ExportCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      *response =
          ExportVersion(GetNamedOrActive(request->vehicle(), *request),
                        ActiveVersion(request->vehicle()), request->format(), request->frame());
    });
  }

  grpc::Status DownloadReport(grpc::ServerContext* context,
                              const v1::DownloadReportRequest* request,
                              grpc::ServerWriter<v1::DownloadReportResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      const std::string html = WriteReport(
          GatherDossier(backend_.store, GetNamedOrActive(request->vehicle(), *request)));
      for (size_t start = 0; start < html.size(); start += base::kChunkBytes) {
        v1::DownloadReportResponse chunk;
        chunk.set_data(html.substr(start, base::kChunkBytes));
        if (!writer->Write(chunk)) return;
      }
    });
  }

 private:
  template <typename Request>
  v1::Calibration GetNamedOrActive(const std::string& vehicle, const Request& request) const {
    return request.has_version() ? calibrations_.Get(vehicle, request.version())
                                 : calibrations_.GetActive(vehicle);
  }

  int ActiveVersion(const std::string& vehicle) const {
    return calibrations_.List(vehicle, {.size = 1}).active_version;
  }

  const Backend backend_;
  const Calibrations& calibrations_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeCalibrationService(const Backend& backend) {
  return std::make_unique<CalibrationService>(backend);
}

}  // namespace boresight::server
