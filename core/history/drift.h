#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/history/uncertain_pose.h"

namespace boresight {

// Six normal errors together exceed this once in 10,000 times.
inline constexpr double kSignificantSigmas = 5.3;

enum class Movement { kStill, kMoved, kUnsure };

struct Shift {
  std::string sensor;
  Movement movement = Movement::kStill;
  Vector6 difference = Vector6::Zero();  // Against the anchor, in the axes of the later reference.
  double sigmas = 0;
};

struct Drift {
  std::string anchor;         // Empty when no sensor is in both.
  std::vector<Shift> shifts;  // Of each sensor that is, by name.
};

// A calibration only places sensors among each other, so if its reference moves, all the others
// seem to. The vehicle is therefore taken to be the largest group that has kept its shape. Sensors
// that are known to have `changed` are in no group, unless all have.
Drift FindDrift(const Mountings& before, const Mountings& after,
                const std::set<std::string>& changed = {});

}  // namespace boresight
