#pragma once

#include "core/scene/scene_features.h"
#include "core/search/solution.h"

namespace boresight {

// What MatchScene will probably ask for, so that it can be found while there is no solution yet.
SceneFeatures::Options ExpectSceneFeatures(const SearchState& found);

// Fits each sensor to one other by the surroundings: range sensors to denser ones, and cameras to
// LiDARs. It starts from the targets' poses, or else from the nominals or the active calibration.
// Every pair that it gives is linked to the reference, by targets or by other pairs, and comes
// after those that link it.
SceneOutcome MatchScene(const Solution& solution, SceneFeatures::Clouds prepared);

}  // namespace boresight
