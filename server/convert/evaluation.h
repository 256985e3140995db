#pragma once

#include "boresight/internal/v1/worker.pb.h"
#include "core/evaluation.h"

namespace boresight::server {

// `task` is what gave the evaluation.
v1::Evaluation ToProto(const Evaluation& evaluation, const internal::v1::EvaluateTask& task);

}  // namespace boresight::server
