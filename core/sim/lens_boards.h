#pragma once

#include <cstdint>

#include "core/sim/recording.h"

namespace boresight::sim {

struct LensBoardOptions {
  uint32_t seed = 1;
  Intrinsics lens = SmallPinholeLens();
  bool stereo = false;  // A second camera, "right", stands beside "camera".
  int shots = 12;
  double spread = 1;  // How far towards the image's edges the board is carried, from 0 to 1.
  double tilt_rad = Radians(35);
  double bow_m = 0;  // How far the middle of the board stands out from its ends.
};

// Cameras alone, and a checkerboard that is held in many parts of their view. The job states the
// true lens.
Recording RecordLensBoards(const LensBoardOptions& options = {});

}  // namespace boresight::sim
