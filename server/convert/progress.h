#pragma once

#include "boresight/v1/job.pb.h"
#include "core/pipeline.h"

namespace boresight::server {

v1::JobEvent ToProto(const Progress& progress);

}  // namespace boresight::server
