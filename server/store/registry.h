#pragma once

#include <optional>
#include <string>

#include "boresight/v1/fleet_service.pb.h"
#include "server/store/database.h"
#include "server/store/page.h"

namespace boresight::server {

// Vehicles, their rigs, and stations. Getting one that does not exist throws base::Error, and
// deleting one does nothing.
class Registry {
 public:
  explicit Registry(Database& database) : database_(database) {}

  Page<v1::Vehicle> ListVehicles(const PageRequest& request) const;

  // Each dates what it stores, and returns it.
  v1::Rig PutRig(v1::Rig rig);
  v1::Station PutStation(v1::Station station);

  std::optional<v1::Rig> FindRig(const std::string& vehicle) const;
  v1::Rig GetRig(const std::string& vehicle) const;
  void DeleteRig(const std::string& vehicle);

  v1::Station GetStation(const std::string& name) const;
  Page<v1::Station> ListStations(const PageRequest& request) const;
  void DeleteStation(const std::string& name);

 private:
  Database& database_;
};

}  // namespace boresight::server
