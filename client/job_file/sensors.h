#pragma once

#include "boresight/v1/spec.pb.h"
#include "client/job_file/recordings.h"

namespace boresight::client {

// All of a sensor but what the next two add.
v1::Sensor ReadSensor(const Field& field, NamedFiles& files);

// For each sensor whose intrinsics name a CameraInfo topic.
void AddRecordedIntrinsics(const Field& top, Recordings& recordings, Sensors& sensors);

// From the URDF or the static transforms that the key `nominals` names.
void AddFramedNominals(const Field& top, const NamedFiles& files, Recordings& recordings,
                       Sensors& sensors);

v1::Tolerance ReadTolerance(const Field& field);

}  // namespace boresight::client
