#pragma once

#include <optional>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"
#include "core/targets/target_finding.h"

namespace boresight::body {

struct Measurement {
  std::optional<BodyResult> body = {};
  std::vector<TargetFinding> findings = {};
};

// Measures the vehicle's body from its boards and the ground, in the clouds of the LiDARs that have
// a pose. If the job has boards but there is no body, a finding says why.
Measurement MeasureBody(const Inputs& inputs, const Rig& rig, const Estimate& estimate);

}  // namespace boresight::body
