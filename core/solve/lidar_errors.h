#pragma once

#include <vector>

#include "core/solve/problem.h"

namespace boresight {

// A ring that reads long does so in every view, as does black. Taken as noise of each view, such
// errors would seem to average out over many shots. This gives each range sensor the nuisance
// parameters that its views show a need for, and summarises their ranges again in terms of those.
// `sensor_from_targets` has each observation's own pose.
void ShareLidarErrors(const std::vector<Pose>& sensor_from_targets, Problem& problem);

}  // namespace boresight
