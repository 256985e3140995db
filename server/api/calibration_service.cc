#include <fmt/core.h>

#include "base/error.h"
#include "base/status.h"
#include "base/text.h"
#include "boresight/v1/calibration_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/overlays.h"
#include "server/api/paging.h"
#include "server/api/resolve.h"
#include "server/api/services.h"
#include "server/api/solvable.h"
#include "server/history/compare.h"
#include "server/history/relate.h"
#include "server/log.h"
#include "server/report/export.h"
#include "server/report/report.h"
#include "server/store/check_results.h"

namespace boresight::server {
namespace {

// A whole fleet may be watching, so they look less often than a job's watchers.
constexpr std::chrono::seconds kActiveRecheckPeriod{2};

std::optional<int> Optional(bool present, int value) {
  return present ? std::optional(value) : std::nullopt;
}

// `Request` is to activate or to roll back, and `change` has the version that it names.
template <typename Request, typename Response>
void ChangeActive(Store& store, const Caller& caller, const Request& request,
                  ActivationRequest change, Response& response) {
  CheckName(request.vehicle(), "vehicle's name");
  if (!request.has_expected_active_version()) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "expected_active_version is missing. Give the version that you saw active, "
                      "or zero for none.");
  }
  CheckReason(request.reason());
  change.vehicle = request.vehicle();
  change.expected_active_version = request.expected_active_version();
  change.actor = caller.name;
  change.reason = request.reason();
  const int version = (*response.mutable_activation() = store.activations.Change(change)).version();
  *response.mutable_standing() = store.calibrations.GetStanding(request.vehicle(), version);
  LogInfo(fmt::format("{} made version {} of {} active: {}", caller.name, version,
                      base::Quoted(request.vehicle()), request.reason()),
          {.vehicle = request.vehicle()});
}

// `Request` is to reject or to withdraw.
template <typename Request>
v1::Activation Dismiss(Store& store, const Caller& caller, const Request& request,
                       v1::ActivationKind kind) {
  CheckName(request.vehicle(), "vehicle's name");
  CheckReason(request.reason());
  v1::Activation done = store.activations.Dismiss(kind, request.vehicle(), request.version(),
                                                  caller.name, request.reason());
  LogInfo(fmt::format("{} dismissed version {} of {}: {}", caller.name, request.version(),
                      base::Quoted(request.vehicle()), request.reason()),
          {.vehicle = request.vehicle()});
  return done;
}

template <typename Response>
void SetVersion(StandingVersion version, Response& response) {
  *response.mutable_calibration() = std::move(version.calibration);
  *response.mutable_standing() = std::move(version.standing);
}

// Gives a watch of the active version its next message, if there is news.
class ActiveFollower {
 public:
  ActiveFollower(const Calibrations& calibrations, const v1::WatchActiveCalibrationRequest& request)
      : calibrations_(calibrations), request_(request), known_version_(request.known_version()) {}

  std::optional<v1::WatchActiveCalibrationResponse> Next() {
    const v1::Standing standing = calibrations_.ActiveStanding(request_.vehicle());
    const bool is_news = request_.follow_standing()
                             ? known_standing_ != standing.SerializeAsString()
                             : standing.version() != 0 && standing.version() != known_version_;
    if (!is_news) return std::nullopt;
    known_version_ = standing.version();
    known_standing_ = standing.SerializeAsString();
    v1::WatchActiveCalibrationResponse response;
    if (standing.version() != 0)
      SetVersion({calibrations_.Get(request_.vehicle(), standing.version()), standing}, response);
    return response;
  }

 private:
  const Calibrations& calibrations_;
  const v1::WatchActiveCalibrationRequest& request_;
  int known_version_;
  std::optional<std::string> known_standing_;
};

class CalibrationService final : public v1::CalibrationService::Service {
 public:
  explicit CalibrationService(Backend backend)
      : backend_(std::move(backend)), calibrations_(backend_.store.calibrations) {}

  grpc::Status GetCalibration(grpc::ServerContext* context,
                              const v1::GetCalibrationRequest* request,
                              v1::GetCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      SetVersion(calibrations_.GetWithStanding(request->vehicle(), request->version()), *response);
    });
  }

  grpc::Status GetActiveCalibration(grpc::ServerContext* context,
                                    const v1::GetActiveCalibrationRequest* request,
                                    v1::GetActiveCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      SetVersion(calibrations_.GetWithStanding(request->vehicle(), std::nullopt), *response);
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
                 response->set_rollback_version(history.rollback_version);
                 response->mutable_standings()->Assign(history.standings.begin(),
                                                       history.standings.end());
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
      task.mutable_evaluate()->set_with_pictures(request->with_pictures());
      *task.mutable_evaluate()->mutable_calibration() =
          GetNamedOrActive(spec.vehicle(), *request).calibration;
      v1::Evaluation& evaluation = *response->mutable_evaluation() =
          RunTask(backend_, *context, caller, task).evaluation();
      if (!evaluation.has_fit()) return;
      RelateToActive(task.evaluate().calibration(), *evaluation.mutable_fit());
      evaluation.set_check(evaluation.fit().check());
    });
  }

  grpc::Status ListChecks(grpc::ServerContext* context, const v1::ListChecksRequest* request,
                          v1::ListChecksResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      *response = ListLatestChecks(backend_.store.database, request->vehicle());
    });
  }

  grpc::Status WatchActiveCalibration(
      grpc::ServerContext* context, const v1::WatchActiveCalibrationRequest* request,
      grpc::ServerWriter<v1::WatchActiveCalibrationResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      context->AddInitialMetadata(base::kWatchingKey, "1");
      writer->SendInitialMetadata();
      ActiveFollower follower(calibrations_, *request);
      Watch(backend_, *context, Changes::ActiveTopic(request->vehicle()), kActiveRecheckPeriod,
            [&] {
              const auto response = follower.Next();
              return !response || writer->Write(*response);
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
      ActivationRequest change;
      change.version = request->version();
      ChangeActive(backend_.store, caller, *request, change, *response);
    });
  }

  grpc::Status RollBackCalibration(grpc::ServerContext* context,
                                   const v1::RollBackCalibrationRequest* request,
                                   v1::RollBackCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      ActivationRequest change;
      change.expected_rollback_version = Optional(request->has_version(), request->version());
      ChangeActive(backend_.store, caller, *request, change, *response);
    });
  }

  grpc::Status RejectCalibration(grpc::ServerContext* context,
                                 const v1::RejectCalibrationRequest* request,
                                 v1::RejectCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      *response->mutable_activation() =
          Dismiss(backend_.store, caller, *request, v1::ACTIVATION_KIND_REJECTED);
    });
  }

  grpc::Status WithdrawCalibration(grpc::ServerContext* context,
                                   const v1::WithdrawCalibrationRequest* request,
                                   v1::WithdrawCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      *response->mutable_activation() =
          Dismiss(backend_.store, caller, *request, v1::ACTIVATION_KIND_WITHDRAWN);
    });
  }

  grpc::Status GetStanding(grpc::ServerContext* context, const v1::GetStandingRequest* request,
                           v1::GetStandingResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      *response->mutable_standing() = calibrations_.GetStanding(
          request->vehicle(), Optional(request->has_version(), request->version()));
    });
  }

  grpc::Status ListActivations(grpc::ServerContext* context,
                               const v1::ListActivationsRequest* request,
                               v1::ListActivationsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      FillPage(*request, "activations\n" + request->vehicle(), *response,
               response->mutable_activations(), [&](const PageRequest& page) {
                 return backend_.store.activations.List(request->vehicle(), page,
                                                        request->with_rejections());
               });
    });
  }

  grpc::Status ExportCalibration(grpc::ServerContext* context,
                                 const v1::ExportCalibrationRequest* request,
                                 v1::ExportCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      const StandingVersion version = GetNamedOrActive(request->vehicle(), *request);
      const v1::Rig rig = backend_.store.registry.FindRig(request->vehicle()).value_or(v1::Rig());
      *response = ExportVersion(version.calibration, version.standing, rig.description(), *request);
    });
  }

  grpc::Status DownloadReport(grpc::ServerContext* context,
                              const v1::DownloadReportRequest* request,
                              grpc::ServerWriter<v1::DownloadReportResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      const StandingVersion version = GetNamedOrActive(request->vehicle(), *request);
      const auto draw = [&](const std::string& job_id) -> Artifacts {
        return WithPictures(backend_, *context, caller, backend_.store.jobs.Get(job_id))
            .later_artifacts();
      };
      SendInChunks(WriteReport(GatherDossier(backend_.store, version, {}, draw)), *writer);
    });
  }

  grpc::Status DrawOverlay(grpc::ServerContext* context, const v1::DrawOverlayRequest* request,
                           grpc::ServerWriter<v1::DrawOverlayResponse>* writer) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      internal::v1::Task task;
      *task.mutable_draw()->mutable_calibration() =
          GetNamedOrActive(request->vehicle(), *request).calibration;
      *task.mutable_draw()->mutable_spec() = CapturesToDraw(*request, backend_.store);
      SendInChunks(RunTask(backend_, *context, caller, task).overlay(), *writer);
    });
  }

 private:
  template <typename Request>
  StandingVersion GetNamedOrActive(const std::string& vehicle, const Request& request) const {
    return calibrations_.GetWithStanding(vehicle,
                                         Optional(request.has_version(), request.version()));
  }

  const Backend backend_;
  const Calibrations& calibrations_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeCalibrationService(const Backend& backend) {
  return std::make_unique<CalibrationService>(backend);
}

}  // namespace boresight::server
