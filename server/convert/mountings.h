#pragma once

#include "boresight/v1/calibration.pb.h"
#include "core/history/drift.h"
#include "core/history/uncertain_pose.h"

// A stored calibration's poses and their errors, to and from the types of core/history.
namespace boresight::server {

// A covariance is widened where the stated radii allow for more than it does.
Mountings MountingsOf(const v1::Calibration& calibration);

// Gives the sensor its pose in another reference frame, and its radii and projection matrix with
// it.
void Remount(const UncertainPose& mounting, v1::SensorCalibration& sensor);

v1::SensorShift ToProto(const Shift& shift);

}  // namespace boresight::server
