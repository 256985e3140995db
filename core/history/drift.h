#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/history/uncertain_pose.h"

namespace boresight {

enum class Movement { kStill, kMoved, kUnsure };

struct Shift {
  std::string sensor;
  Movement movement = Movement::kStill;
  Vector6 difference = Vector6::Zero();  // Against the anchor, in the axes of the later reference.
  double sigmas = 0;
};

struct Drift {
  std::string anchor;         // Empty when the two calibrations share no sensor.
  std::vector<Shift> shifts;  // One for each shared sensor, sorted by name.
};

// A calibration only gives the sensors' poses relative to each other, so if its reference moves,
// all the others seem to. The vehicle is therefore taken to be the largest group of sensors whose
// relative poses are unchanged. Sensors that are known to have `changed` are in no group, unless
// all of them have.
Drift FindDrift(const Mountings& before, const Mountings& after,
                const std::set<std::string>& changed = {});

}  // namespace boresight
