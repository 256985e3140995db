#pragma once

#include "boresight/v1/spec.pb.h"
#include "client/job_file/field.h"
#include "client/job_file/named_files.h"

namespace boresight::client {

// One of `sensors`. A job that lists none has its rig's, which only the server knows.
std::string SensorName(const Field& field, const Words& sensors);

// One entry of a job file's `targets`. `sensors` are the job's sensors' names.
v1::Target ReadTarget(const Field& field, const Words& sensors, NamedFiles& files);

}  // namespace boresight::client
