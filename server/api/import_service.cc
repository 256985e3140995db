#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/rigs.h"
#include "base/text.h"
#include "boresight/v1/import_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/resolve.h"
#include "server/api/rigs.h"
#include "server/api/services.h"
#include "server/convert/tolerance.h"
#include "server/history/compare.h"
#include "server/log.h"
#include "server/store/fitted.h"

namespace boresight::server {
namespace {

v1::JobSpec ImportedSpec(const v1::ImportCalibrationRequest& request) {
  const v1::Rig& rig = request.rig();
  v1::JobSpec spec;
  spec.set_vehicle(rig.vehicle());
  spec.set_reference(rig.reference());
  spec.set_no_activate(request.no_activate());
  *spec.mutable_sensors() = rig.sensors();
  if (rig.has_tolerance()) *spec.mutable_tolerance() = rig.tolerance();
  for (v1::Sensor& sensor : *spec.mutable_sensors()) {
    if (rig.units().contains(sensor.name())) sensor.set_serial(rig.units().at(sensor.name()));
  }
  return spec;
}

// Most formats hold only poses. The rest is what the server already knows of the vehicle.
void CompleteImport(const Store& store, v1::JobSpec& spec) {
  const v1::Rig rig = store.registry.FindRig(spec.vehicle()).value_or(v1::Rig());
  const v1::Calibration active =
      store.calibrations.FindActive(spec.vehicle()).value_or(v1::Calibration());
  v1::Tolerance tolerance = WithDefaults(rig.tolerance());
  tolerance.MergeFrom(spec.tolerance());
  *spec.mutable_tolerance() = tolerance;
  if (spec.reference().empty() && HasNamed(spec.sensors(), active.reference()))
    spec.set_reference(active.reference());

  for (v1::Sensor& sensor : *spec.mutable_sensors()) {
    const auto found = std::ranges::find(rig.sensors(), sensor.name(), &v1::Sensor::name);
    const v1::Sensor fitted = found == rig.sensors().end() ? v1::Sensor() : *found;
    if (sensor.serial().empty()) sensor.set_serial(fitted.serial());
    if (!sensor.has_tolerance() && fitted.has_tolerance())
      *sensor.mutable_tolerance() = fitted.tolerance();
    if (sensor.kind() != v1::SENSOR_KIND_CAMERA || HasStatedLens(sensor)) continue;
    const bool same_unit = fitted.serial().empty() || fitted.serial() == sensor.serial();
    const auto before = active.sensors().find(sensor.name());
    if (same_unit && HasStatedLens(fitted)) {
      SetLens(fitted, sensor);
    } else if (const auto lens = store.registry.FindLens(sensor.serial())) {
      SetLens(*lens, sensor);
    } else if (same_unit && before != active.sensors().end() && before->second.has_intrinsics()) {
      *sensor.mutable_intrinsics() = before->second.intrinsics();
    }
  }
}

void CheckStated(const v1::ReadCalibrationFilesRequest& request) {
  constexpr int kMostPixels = 1'000'000;
  std::set<std::string> names;
  for (const v1::StatedSensor& sensor : request.sensors()) {
    CheckName(sensor.name(), "name of a sensor");
    const std::string name = base::Quoted(sensor.name());
    if (!names.insert(sensor.name()).second)
      RefuseInput(fmt::format("sensors: two are named {}. Rename one.", name));
    if (sensor.kind() == v1::SENSOR_KIND_UNSPECIFIED || !v1::SensorKind_IsValid(sensor.kind()))
      RefuseInput(fmt::format(
          "sensors: {} has no kind. Say whether it is a LiDAR, a scanner or a camera.", name));
    const v1::Vector3& origin = sensor.housing_m();
    if (std::max({std::abs(origin.x()), std::abs(origin.y()), std::abs(origin.z())}) >
        base::kLargestHousingM)
      RefuseInput(
          fmt::format("sensors: the housing of {} is over {:g} m. Give metres, not millimetres.",
                      name, base::kLargestHousingM));
  }
  const int least = std::min(request.image_width(), request.image_height());
  const int most = std::max(request.image_width(), request.image_height());
  if ((least != 0 || most != 0) && (least < 1 || most > kMostPixels))
    RefuseInput("The images' size needs both a width and a height, in pixels. Correct it.");
}

class ImportService final : public v1::ImportService::Service {
 public:
  explicit ImportService(Backend backend) : backend_(std::move(backend)) {}

  grpc::Status ImportCalibration(grpc::ServerContext* context,
                                 const v1::ImportCalibrationRequest* request,
                                 v1::ImportCalibrationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      const v1::Job job =
          backend_.store.jobs.Import(Prepare(*context, caller, *request), NoteMovements);
      *response->mutable_calibration() = job.result();
      *response->mutable_standing() = job.standing();
      LogInfo(
          fmt::format("{} imported version {}: {}", caller.name, job.version(), request->reason()),
          {job.job_id(), job.vehicle()});
    });
  }

  grpc::Status ReadCalibrationFiles(grpc::ServerContext* context,
                                    const v1::ReadCalibrationFilesRequest* request,
                                    v1::ReadCalibrationFilesResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      CheckName(request->vehicle(), "vehicle's name");
      CheckMessage(*request, "request", backend_.store.blobs);
      CheckJobSize(0, request->sensors_size(), backend_.limits);
      CheckStated(*request);
      backend_.store.registry.RefuseArchived(request->vehicle());
      internal::v1::Task task;
      *task.mutable_read_files()->mutable_request() = *request;
      *task.mutable_read_files()->mutable_known() = base::KnownRig(
          backend_.store.registry.FindRig(request->vehicle()).value_or(v1::Rig()),
          backend_.store.calibrations.FindActive(request->vehicle()).value_or(v1::Calibration()));
      *response = RunTask(backend_, *context, caller, task).files();
    });
  }

 private:
  Imported Prepare(const grpc::ServerContext& context, const Caller& caller,
                   const v1::ImportCalibrationRequest& request) const {
    CheckName(request.rig().vehicle(), "vehicle's name");
    CheckReason(request.reason());
    if (!request.request_id().empty()) CheckName(request.request_id(), "request id");
    if (request.rig().sensors().empty())
      RefuseInput("sensors: there are none to import. List them.");
    Imported imported = {{},          ImportedSpec(request), request.rig(), request.request_id(),
                         caller.name, request.reason()};
    imported.rig.clear_model();
    imported.rig.clear_update_time();
    imported.rig.set_actor(caller.name);
    CheckRegistrable(backend_, imported.rig);

    internal::v1::Task task;
    *task.mutable_adopt() = imported.sent_spec;
    CompleteImport(backend_.store, *task.mutable_adopt());
    *imported.rig.mutable_sensors() = task.adopt().sensors();
    v1::Calibration& result = imported.calibration;
    result = RunTask(backend_, context, caller, task).solution().calibration();
    result.set_verdict(v1::VERDICT_IMPORTED);
    for (auto& [name, sensor] : *result.mutable_sensors()) sensor.set_imported(true);
    v1::Provenance& provenance = *result.mutable_provenance();
    provenance.set_import_source(request.source().empty()
                                     ? "another tool"
                                     : base::Printable(request.source().substr(0, 1000)));
    if (request.rig().has_description())
      *provenance.mutable_description() = request.rig().description();
    return imported;
  }

  const Backend backend_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeImportService(const Backend& backend) {
  return std::make_unique<ImportService>(backend);
}

}  // namespace boresight::server
