#pragma once

#include "boresight/internal/v1/worker.pb.h"
#include "core/evaluation.h"
#include "core/formats/inspect.h"
#include "core/pipeline.h"

// The solver's types as the API's messages. Text that may quote a file's bytes is made printable.
namespace boresight::server {

v1::JobEvent ToProto(const Progress& progress);
v1::Inspection ToProto(const Inspection& inspection);

// The second argument is what gave the first.
internal::v1::Solution ToProto(Result result, const v1::JobSpec& spec);
v1::Evaluation ToProto(const Evaluation& evaluation, const internal::v1::EvaluateTask& task);

}  // namespace boresight::server
