#pragma once

#include <cstdint>

#include "core/sim/recording.h"

namespace boresight::sim {

enum class Catch {
  kNone,
  // Lookalikes stand beside the target: of its proportions at another size, and of other shapes.
  kDecoys,
  kAbsent,  // Only the lookalikes are there.
  // In one shot, the LiDAR sees the target, and the camera only its twin somewhere else.
  kTwin,
};

struct UnguidedOptions {
  uint32_t seed = 1;
  bool board = false;  // Or else a box.
  Catch snag = Catch::kNone;
  int shots = 1;
};

// A job with no hints. The seed chooses the target's shape, size, colour and print; the LiDAR's
// pattern; the lens; and mountings that may be upside down or on their side. The hall has windows,
// posters and a marked floor, and a shadow falls across a board.
Recording RecordUnguided(const UnguidedOptions& options);

}  // namespace boresight::sim
