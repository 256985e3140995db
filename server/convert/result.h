#pragma once

#include "boresight/internal/v1/worker.pb.h"
#include "core/result.h"

namespace boresight::server {

// `spec` is what gave the result. Text that may quote a file's bytes is made printable.
internal::v1::Solution ToProto(Result result, const v1::JobSpec& spec);

}  // namespace boresight::server
