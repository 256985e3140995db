#pragma once

#include "boresight/v1/job_service.pb.h"

namespace boresight::server {

// Whether it changes what is to be solved.
bool Amends(const v1::RerunJobRequest& request);

// An earlier job's spec, with the request's targets, shots, exclusions and hints. Throws
// base::Error for a shot that the job has already, and for a hint that has no place. Whether the
// outcome can be solved is not checked.
v1::JobSpec Amend(v1::JobSpec spec, const v1::RerunJobRequest& request);

}  // namespace boresight::server
