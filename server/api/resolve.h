#pragma once

#include "boresight/v1/spec.pb.h"
#include "server/api/services.h"

namespace boresight::server {

enum class Purpose { kJob, kEvaluation };

// A caller's spec, with what it takes from its vehicle's rig and its station, and checked as far as
// CheckSpec does. Throws base::Error.
v1::JobSpec Resolve(const Backend& backend, const Caller& caller, v1::JobSpec spec,
                    Purpose purpose);

void CheckJobSize(int shots, int sensors, const Limits& limits);

// A vehicle or a technician could otherwise approve a doubtful result, or lose sensors to the wrong
// job file. A technician keeps to the default tolerance for a vehicle that has no rig.
void CheckKeepsToRig(const std::optional<v1::Rig>& registered, const Caller& caller,
                     const v1::JobSpec& spec);

}  // namespace boresight::server
