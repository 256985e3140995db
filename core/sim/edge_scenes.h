#pragma once

// Scenes for evaluating a calibration, by a PairRig with a scanner. Each sensor's previous pose is
// the true one.

#include <cstdint>
#include <vector>

#include "core/sim/recording.h"

namespace boresight::sim {

struct EdgeSceneOptions {
  uint32_t seed = 1;
  std::vector<double> distances_m = {1.25, 2.25};  // One for each shot.
  Sweep sweep = {Radians(60), Radians(0.1)};
  double range_noise_m = 0.005;
  Intrinsics lens = SmallPinholeLens();
};

// A box named "slits", with three of them.
Recording RecordSlitBox(const EdgeSceneOptions& options = {});

// A light wall and a dark one, named "corners".
Recording RecordWallCorner(const EdgeSceneOptions& options = {});

}  // namespace boresight::sim
