#pragma once

#include "boresight/v1/calibration.pb.h"
#include "core/history/uncertain_pose.h"

// Poses and their errors, to and from the API's messages.
namespace boresight::server {

Vector3 ToVector(const v1::Vector3& vector);
Pose ToPose(const v1::Pose& pose);
v1::Vector3 VectorToProto(const Vector3& vector);
v1::Pose PoseToProto(const Pose& pose);

// A covariance is widened where the stated radii allow for more than it does.
Mountings MountingsOf(const v1::Calibration& calibration);

// Gives the sensor its pose in another reference frame, and its radii and projection matrix with
// it.
void Remount(const UncertainPose& mounting, v1::SensorCalibration& sensor);

}  // namespace boresight::server
