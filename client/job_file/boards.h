#pragma once

#include "boresight/v1/spec.pb.h"
#include "client/job_file/field.h"

namespace boresight::client {

// An entry of a job file's `targets` whose kind is `board`.
v1::BoardTarget ReadBoard(const Field& field);

}  // namespace boresight::client
