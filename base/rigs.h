#pragma once

#include "boresight/v1/calibration.pb.h"
#include "boresight/v1/fleet_service.pb.h"

// What the command and the server both need in order to read another tool's files for a vehicle.
namespace boresight::base {

// How far a LiDAR's points may be from the foot of its housing, along each axis. A larger number
// is probably in millimetres.
constexpr double kLargestHousingM = 1;

// A vehicle's sensors, reference and description. What its `registered` rig leaves open comes from
// its `active` version. Either may be empty. The server gives a rig with its model's parts in it.
v1::Rig KnownRig(v1::Rig registered, const v1::Calibration& active);

}  // namespace boresight::base
