#pragma once

#include <optional>

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// Sets a solver's result against the vehicle's active version, or the one that it checks: names
// what has moved, carries over what the job left out, or judges the check. It may hold the result
// back.
// `was_active` says that it is a rerun of a job that passed.
void RelateToActive(const std::optional<v1::Calibration>& active, v1::Calibration& result,
                    bool was_active = false);

}  // namespace boresight::server
