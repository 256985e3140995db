#pragma once

#include <map>
#include <optional>

#include "core/solve/rig.h"

namespace boresight {

// Where sensor b is expected to be from sensor a. It guides searches and breaks symmetries, but is
// no part of the cost function, so it never pulls on the result.
struct PosePrior {
  Pose a_from_b;
  bool from_nominals = false;
  // How far off it may be.
  double slack_m = 0;
  double slack_rad = 0;
};

// From the two sensors' nominals or, without those, from the active calibration.
std::optional<PosePrior> StatedPosePrior(const Rig& rig, int a, int b);

// A pose that was found rather than stated is given the slack of one nominal.
PosePrior FoundPosePrior(const Pose& a_from_b);

// For each camera that was placed with no hints, camera_from_sensor of the sensors placed before
// it.
using UnguidedPoses = std::map<int, std::map<int, Pose>>;

// From `unguided` if that relates the two sensors, and otherwise as stated.
std::optional<PosePrior> FindPosePrior(const Rig& rig, const UnguidedPoses& unguided, int a, int b);

}  // namespace boresight
