#pragma once

#include <map>
#include <optional>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "boresight/v1/fleet_service.pb.h"
#include "server/store/database.h"

namespace boresight::server {

// Which unit each sensor of a vehicle is now, and with which intrinsics. That is the newest word on
// it: a registration, or a version whose job stated the sensor and that still counts. A version
// counts if its job listed the sensor as `changed`, or if it was active and has not been undone.
// One that was rejected does not. A change also counts if its job found no solution, or its version
// was withdrawn: neither puts the old unit back.

// Only the sensor's lens, `intrinsics_camera` and `rectified`.
v1::Sensor LensOf(const v1::Sensor& sensor);
void SetLens(const v1::Sensor& from, v1::Sensor& to);

// Whether both state the same numbers or the same file.
bool IsSameLens(const v1::Sensor& a, const v1::Sensor& b);

// False if it leaves the intrinsics to be estimated.
bool HasStatedLens(const v1::Sensor& sensor);

// The newest intrinsics of that unit, on whichever vehicle it was.
std::optional<v1::Sensor> FindUnitLens(Connection& db, const std::string& serial);

// Brings a sensor of the vehicle's rig up to date. `is_shared` says that it is a model's, so that
// anything known of this vehicle goes first.
void Refit(Connection& db, const std::string& vehicle, bool is_shared, v1::Sensor& sensor);

// Notes the units that a job with no solution said were new, which refutes the active version.
void RecordUnsolvedChanges(Connection& db, int64_t job, const v1::JobSpec& spec);

// The cameras that a result solved with the intrinsics of a camera that has since been replaced,
// each with the last version that had that camera.
std::map<std::string, int> FindReplacedLenses(Connection& db, const v1::Calibration& result);

}  // namespace boresight::server
