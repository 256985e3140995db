#pragma once

#include "core/search/scene_matching.h"
#include "core/search/solution.h"

namespace boresight {

// Matches the surroundings, tests each pair of sensors against the targets, and adjusts again with
// the pairs that agree. A sensor that no target placed may get its pose from them.
void JoinScene(Solution& solution, SceneFeatures::Clouds prepared);

// What captures that were made under way add to the covariance of every pose.
Matrix6 UnderWayCovariance();

// In how many places a sensor saw a target that the poses rest on. One that was not moved between
// shots counts once.
int CountPlacements(const Estimate& estimate, int sensor);

}  // namespace boresight
