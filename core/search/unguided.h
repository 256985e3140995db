#pragma once

#include <optional>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/search/search.h"
#include "core/solve/estimator.h"

namespace boresight {

// How a camera was placed with no hints, and what else it might have been.
struct Guess {
  int camera = 0;
  // From the pose chosen to another that the targets bear out about as well.
  std::optional<Vector6> rival = {};
  double rival_odds = 0;  // The most that the rest of the scene says for any other pose.
};

// For each camera that has seen nothing yet: finds whatever in its images could be a box or a plain
// board, and keeps the things that agree with the other sensors' hypotheses.
std::vector<Guess> PlaceUnguidedCameras(Inputs& inputs, Search& search);

// Objects unless the guess is settled: by targets in several places, which leave no rival, or by
// the rest of the scene, whose depth edges fall on the image's edges.
void CheckGuess(const Inputs& inputs, const Estimate& estimate, const Guess& guess,
                std::vector<Finding>& findings);

}  // namespace boresight
