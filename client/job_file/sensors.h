#pragma once

#include "boresight/v1/description.pb.h"
#include "boresight/v1/spec.pb.h"
#include "client/job_file/recordings.h"

namespace boresight::client {

// All of a sensor but what the next three add.
v1::Sensor ReadSensor(const Field& field, NamedFiles& files);

// For each sensor whose intrinsics name a CameraInfo topic.
void AddRecordedIntrinsics(const Field& top, Recordings& recordings, Sensors& sensors);

// From the URDF or the static transforms that the key `nominals` names. Returns where that source
// has the sensors, which is empty without the key.
v1::Description AddFramedNominals(const Field& top, const NamedFiles& files, Recordings& recordings,
                                  Sensors& sensors);

// For each sensor that has an `origin_frame`: from the same source as the nominals, or else from
// the recordings' static transforms.
void AddFramedOrigins(const Field& top, const NamedFiles& files, Recordings& recordings,
                      Sensors& sensors);

// A lens that is stated in numbers.
v1::Intrinsics ReadIntrinsics(const Field& field);

v1::Tolerance ReadTolerance(const Field& field);

}  // namespace boresight::client
