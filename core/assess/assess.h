#pragma once

#include <optional>
#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

struct AssessOptions {
  std::optional<BodyResult> body = {};
  std::vector<TargetFinding> body_findings = {};
  bool numbers_only = false;  // Leaves out the advice and the detections.
};

// Runs every check, and gives the whole result but for its pictures.
Result Assess(const Solution& solution, const AssessOptions& options);

}  // namespace boresight
