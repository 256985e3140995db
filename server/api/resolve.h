#pragma once

#include "boresight/v1/spec.pb.h"
#include "server/api/services.h"

namespace boresight::server {

enum class Purpose { kJob, kEvaluation };

// A caller's spec, with what it takes from its vehicle's rig and its station, and checked as far as
// CheckSpec does. Throws base::Error.
v1::JobSpec Resolve(const Backend& backend, const Caller& caller, v1::JobSpec spec,
                    Purpose purpose);

void CheckShotCount(const v1::JobSpec& spec, const Limits& limits);

// A vehicle could otherwise approve its own doubtful result, or lose sensors to the wrong job file.
void CheckKeepsToRig(const v1::Rig& rig, const Caller& caller, const v1::JobSpec& spec);

}  // namespace boresight::server
