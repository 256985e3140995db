#pragma once

#include "boresight/v1/spec.pb.h"
#include "client/job_file/field.h"
#include "client/job_file/named_files.h"

namespace boresight::client {

// All of a capture but its inputs.
v1::Capture ReadHints(const Field& field, const v1::JobSpec& spec, NamedFiles& files);

// The key `exclude` is read before the shots, whose files may then be missing, and applied after.
void ReadExclusions(const Field& exclude, v1::JobSpec& spec);
void ApplyExclusions(const Field& exclude, v1::JobSpec& spec);

// Each adds to the shots of a spec that has its sensors and targets. The names of a rig's or a
// station's are left for the server to check.
void AddShots(const Field& shots, NamedFiles& files, v1::JobSpec& spec);
void AddSequence(const Field& sequence, NamedFiles& files, v1::JobSpec& spec);

}  // namespace boresight::client
