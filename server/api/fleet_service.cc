#include "base/text.h"
#include "boresight/v1/fleet_service.grpc.pb.h"
#include "server/api/checks.h"
#include "server/api/fleet_pages.h"
#include "server/api/paging.h"
#include "server/api/services.h"
#include "server/api/solvable.h"
#include "server/log.h"

namespace boresight::server {
namespace {

class FleetService final : public v1::FleetService::Service {
 public:
  explicit FleetService(Backend backend)
      : backend_(std::move(backend)), registry_(backend_.store.registry) {}

  grpc::Status ListVehicles(grpc::ServerContext* context, const v1::ListVehiclesRequest* request,
                            v1::ListVehiclesResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kReadFleet}, [&](const Caller&) {
      *response = AnswerFleetList(backend_.store.database, *request);
    });
  }

  grpc::Status RegisterRig(grpc::ServerContext* context, const v1::RegisterRigRequest* request,
                           v1::RegisterRigResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      v1::Rig rig = request->rig();
      CheckMessage(rig, "rig", backend_.store.blobs);
      CheckName(rig.vehicle(), "vehicle's name");
      for (const v1::Sensor& sensor : rig.sensors()) CheckName(sensor.name(), "name of a sensor");
      CheckRig(rig);
      rig.set_actor(caller.name);
      *response->mutable_rig() = registry_.PutRig(rig);
      LogInfo(caller.name + " registered the rig of " + base::Quoted(rig.vehicle()),
              {.vehicle = rig.vehicle()});
    });
  }

  grpc::Status GetRig(grpc::ServerContext* context, const v1::GetRigRequest* request,
                      v1::GetRigResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kRead}, [&](const Caller& caller) {
      CheckVehicle(request->vehicle(), caller);
      *response->mutable_rig() = registry_.GetRig(request->vehicle());
    });
  }

  grpc::Status DeleteRig(grpc::ServerContext* context, const v1::DeleteRigRequest* request,
                         v1::DeleteRigResponse*) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      CheckName(request->vehicle(), "vehicle's name");
      registry_.DeleteRig(request->vehicle());
      LogInfo(caller.name + " deleted the rig of " + base::Quoted(request->vehicle()),
              {.vehicle = request->vehicle()});
    });
  }

  grpc::Status RegisterStation(grpc::ServerContext* context,
                               const v1::RegisterStationRequest* request,
                               v1::RegisterStationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      v1::Station station = request->station();
      CheckMessage(station, "station", backend_.store.blobs);
      CheckName(station.name(), "station's name");
      for (const v1::Target& target : station.targets())
        CheckName(target.name(), "name of a target");
      CheckStation(station);
      station.set_actor(caller.name);
      *response->mutable_station() = registry_.PutStation(station);
      LogInfo(caller.name + " registered station " + base::Quoted(station.name()));
    });
  }

  grpc::Status GetStation(grpc::ServerContext* context, const v1::GetStationRequest* request,
                          v1::GetStationResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kReadFleet}, [&](const Caller&) {
      *response->mutable_station() = registry_.GetStation(request->name());
    });
  }

  grpc::Status ListStations(grpc::ServerContext* context, const v1::ListStationsRequest* request,
                            v1::ListStationsResponse* response) override {
    return Handle(backend_, {context, __func__, Access::kReadFleet}, [&](const Caller&) {
      FillPage(*request, "stations", *response, response->mutable_stations(),
               [&](const PageRequest& page) { return registry_.ListStations(page); });
    });
  }

  grpc::Status DeleteStation(grpc::ServerContext* context, const v1::DeleteStationRequest* request,
                             v1::DeleteStationResponse*) override {
    return Handle(backend_, {context, __func__, Access::kOperate}, [&](const Caller& caller) {
      CheckName(request->name(), "station's name");
      registry_.DeleteStation(request->name());
      LogInfo(caller.name + " deleted station " + base::Quoted(request->name()));
    });
  }

 private:
  const Backend backend_;
  Registry& registry_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeFleetService(const Backend& backend) {
  return std::make_unique<FleetService>(backend);
}

}  // namespace boresight::server
