#pragma once

#include <vector>

#include "core/search/scene_outcome.h"
#include "core/search/search.h"
#include "core/solve/estimator.h"

namespace boresight {

// Everything that is known of a job once it is solved. The assessment and the pictures read it.
struct Solution : SearchResult {
  Problem problem = {};
  Estimate estimate = {};
  std::vector<int> unconverged_lenses = {};
  std::vector<int> saw_only_clutter = {};  // Sensors whose pose was discarded for that.
  SceneOutcome scene = {};

  const Pose& PoseOf(int sensor) const { return estimate.parameters.reference_from_sensor[sensor]; }
};

// Adjusts all the sensors, targets and estimated lenses together.
Solution AdjustJointly(SearchResult found);

}  // namespace boresight
