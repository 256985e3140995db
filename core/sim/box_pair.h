#pragma once

#include <cstdint>
#include <optional>

#include "core/sim/recording.h"

namespace boresight::sim {

struct BoxPairOptions {
  uint32_t seed = 1;
  ScanPattern pattern = ScanPattern::kSpinning64;
  Vector3 lidar_rpy_rad = Vector3::Zero();
  double range_noise_m = 0.02;
  double range_offset_m = 0;
  double ring_offset_sigma_m = 0;
  double beam_radius_rad = 0;
  int frames = 1;
  int shots = 1;
  Intrinsics lens = PinholeLens();
  bool on_floor = false;
  bool cluttered = false;   // A pole hides part of it, and its background is partly its own colour.
  bool box_present = true;  // When absent, the clicks are where it would have been.
  int clicks = 7;  // With none, the camera has a nominal pose that is off by 0.2 m and 5 degrees.
  Vector3 size_m = {0.75, 0.55, 0.4};
  double band_inset_m = 0;            // See Block.
  std::optional<Lidar> lidar = {};    // In place of the pattern and the flaws above.
  Vector3 nudge_m = Vector3::Zero();  // How far the box moves between the image and the cloud.
};

// A LiDAR named "lidar" and a camera named "camera" look at a box named "box" in a furnished hall.
Recording RecordBoxPair(const BoxPairOptions& options = {});

}  // namespace boresight::sim
