// The part of Client that talks to FleetService and AccessService.

#include "boresight/v1/access_service.grpc.pb.h"
#include "boresight/v1/fleet_service.grpc.pb.h"
#include "client/client.h"
#include "client/connection.h"

namespace boresight::client {

using FleetStub = v1::FleetService::Stub;
using AccessStub = v1::AccessService::Stub;

v1::ListVehiclesResponse Client::ListVehicles() const { return FindVehicles({}); }

v1::ListVehiclesResponse Client::FindVehicles(const v1::ListVehiclesRequest& request) const {
  return connection_->AllPages(&FleetStub::ListVehicles, request);
}

v1::ListModelsResponse Client::ListModels() const {
  return connection_->AllPages(&FleetStub::ListModels, v1::ListModelsRequest());
}

v1::ListUnitsResponse Client::ListUnits() const {
  return connection_->AllPages(&FleetStub::ListUnits, v1::ListUnitsRequest());
}

v1::ListStationsResponse Client::ListStations() const {
  return connection_->AllPages(&FleetStub::ListStations, v1::ListStationsRequest());
}

v1::ListTokensResponse Client::ListTokens() const {
  return connection_->AllPages(&AccessStub::ListTokens, v1::ListTokensRequest());
}

v1::Rig Client::Register(const v1::Rig& rig) const {
  v1::RegisterRigRequest request;
  *request.mutable_rig() = rig;
  return connection_->Unary(&FleetStub::RegisterRig, request).rig();
}

v1::Station Client::Register(const v1::Station& station) const {
  v1::RegisterStationRequest request;
  *request.mutable_station() = station;
  return connection_->Unary(&FleetStub::RegisterStation, request).station();
}

v1::Model Client::RegisterModel(const v1::Model& model) const {
  v1::RegisterModelRequest request;
  *request.mutable_model() = model;
  return connection_->Unary(&FleetStub::RegisterModel, request).model();
}

v1::Unit Client::RegisterUnit(const v1::Unit& unit) const {
  v1::RegisterUnitRequest request;
  *request.mutable_unit() = unit;
  return connection_->Unary(&FleetStub::RegisterUnit, request).unit();
}

void Client::DeleteModel(const std::string& name) const {
  v1::DeleteModelRequest request;
  request.set_name(name);
  connection_->Unary(&FleetStub::DeleteModel, request);
}

v1::Vehicle Client::Archive(const v1::ArchiveVehicleRequest& request) const {
  return connection_->Unary(&FleetStub::ArchiveVehicle, request).vehicle();
}

std::string Client::DownloadFleet() const {
  return connection_->Download(&FleetStub::DownloadFleet, v1::DownloadFleetRequest());
}

v1::Rig Client::GetRig(const std::string& vehicle) const {
  v1::GetRigRequest request;
  request.set_vehicle(vehicle);
  return connection_->Unary(&FleetStub::GetRig, request).rig();
}

v1::Station Client::GetStation(const std::string& name) const {
  v1::GetStationRequest request;
  request.set_name(name);
  return connection_->Unary(&FleetStub::GetStation, request).station();
}

void Client::DeleteRig(const std::string& vehicle) const {
  v1::DeleteRigRequest request;
  request.set_vehicle(vehicle);
  connection_->Unary(&FleetStub::DeleteRig, request);
}

void Client::DeleteStation(const std::string& name) const {
  v1::DeleteStationRequest request;
  request.set_name(name);
  connection_->Unary(&FleetStub::DeleteStation, request);
}

v1::CreateTokenResponse Client::CreateToken(const std::string& name, v1::Role role,
                                            const std::string& vehicle) const {
  v1::Token token;
  token.set_name(name);
  token.set_role(role);
  token.set_vehicle(vehicle);
  return IssueToken(token);
}

v1::CreateTokenResponse Client::IssueToken(const v1::Token& token) const {
  v1::CreateTokenRequest request;
  *request.mutable_token() = token;
  return connection_->Unary(&AccessStub::CreateToken, request);
}

v1::Token Client::RevokeToken(const std::string& name) const {
  v1::RevokeTokenRequest request;
  request.set_name(name);
  return connection_->Unary(&AccessStub::RevokeToken, request).token();
}

}  // namespace boresight::client
