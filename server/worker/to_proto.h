#pragma once

#include "boresight/internal/v1/worker.pb.h"
#include "core/formats/inspect.h"
#include "core/pipeline.h"

// The solver's types as the API's messages. Text that may quote a file's bytes is made printable.
namespace boresight::server {

v1::JobEvent ToProto(const Progress& progress);
v1::Inspection ToProto(const Inspection& inspection);

// `spec` is what gave the result.
internal::v1::Solution ToProto(Result result, const v1::JobSpec& spec);

}  // namespace boresight::server
