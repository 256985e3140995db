#pragma once

#include <optional>
#include <string>
#include <vector>

#include "boresight/v1/fleet_service.pb.h"
#include "server/store/database.h"

namespace boresight::server {

// Which unit each sensor of a vehicle is now, and with which intrinsics. That is the newest word on
// it: a registration, or a version whose job stated the sensor and that still counts. A version
// counts if its job listed the sensor as `changed`, or if it was active and has not been undone.
// One that was rejected or withdrawn does not.

// Only the sensor's lens, `intrinsics_camera` and `rectified`.
v1::Sensor LensOf(const v1::Sensor& sensor);
void SetLens(const v1::Sensor& from, v1::Sensor& to);

// False if it leaves the intrinsics to be estimated.
bool HasStatedLens(const v1::Sensor& sensor);

// The newest intrinsics of that unit, on whichever vehicle it was.
std::optional<v1::Sensor> FindUnitLens(Connection& db, const std::string& serial);

// Brings a sensor of the vehicle's rig up to date. `is_shared` says that it is a model's, so that
// anything known of this vehicle goes first.
void Refit(Connection& db, const std::string& vehicle, bool is_shared, v1::Sensor& sensor);

// The versions that still count whose jobs listed the sensor as `changed`, newest first.
std::vector<int> ReadDeclaredChanges(Connection& db, const std::string& vehicle,
                                     const std::string& sensor);

}  // namespace boresight::server
