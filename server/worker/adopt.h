#pragma once

#include "core/job.h"
#include "core/result.h"

namespace boresight::server {

// The result that says what the job's sensors state: each nominal as its pose, and its intrinsics.
// Nothing is measured, so each pose gets the uncertainty that its tolerance allows. Throws
// InputError.
Result AdoptNominals(const Job& job);

}  // namespace boresight::server
