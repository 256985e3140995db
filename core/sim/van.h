#pragma once

#include <cstdint>

#include "core/sim/recorder.h"

namespace boresight::sim {

struct VanOptions {
  uint32_t seed = 1;
  int shots = 1;  // Of the boxes, which move in between.
  int rigs = 1;   // Copies of the cameras and the small LiDARs, for benchmarks.
  bool same_size = false;
  // Four more shots, by the roof LiDAR alone, of a board at each side.
  bool body = false;
  double left_range_offset_m = 0;
};

// A van among five boxes, with nominal poses and no clicks. Its LiDARs are "roof", "left_lidar" and
// "right_lidar", which is upside down; its cameras are "front", "left", "right" and "rear".
Recording RecordVan(const VanOptions& options = {});

// That van's sensors, before any shot.
Recorder MountVan(const VanOptions& options);

}  // namespace boresight::sim
