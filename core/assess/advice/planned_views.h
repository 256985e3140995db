#pragma once

#include <string>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/solve/estimator.h"

namespace boresight::advice {

// Somewhere that a target could be in a further shot.
struct Place {
  int target = 0;
  Pose reference_from_target = Pose::Identity();
  std::string words;  // What to do, for a technician.
  // For a target that is a range sensor's beams: that sensor, and how far from it they should end.
  int parent_sensor = -1;
  double range_m = 0;
};

// Places in view of a sensor, for the largest target that it has seen. They lie on a coarse grid,
// so that their words are exact. The level frame has z up, and the floor at zero if that is known.
std::vector<Place> PlacesFor(const Inputs& inputs, const Estimate& estimate, int sensor,
                             const Pose& level_from_reference);

}  // namespace boresight::advice
