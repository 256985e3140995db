#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/geometry/pose.h"

namespace boresight {

// A LiDAR's point in the reference frame, with the colour that a camera saw there.
struct FusedPoint {
  static constexpr int16_t kNoCamera = -1;

  Vector3 position_m;
  int16_t lidar = 0;  // Sensors are counted from 0, in the job's order.
  int16_t camera = kNoCamera;
  std::array<uint8_t, 3> rgb = {128, 128, 128};
  float intensity = NAN;  // On its LiDAR's own scale, if that gave one.
};

}  // namespace boresight
