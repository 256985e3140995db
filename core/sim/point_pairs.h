#pragma once

#include <cstdint>
#include <set>

#include "core/sim/recording.h"

namespace boresight::sim {

struct PointPairsOptions {
  uint32_t seed = 1;
  int pairs = 40;
  bool planar = false;  // They are a scanner's, and the table is x y u v.
  Intrinsics lens = SmallPinholeLens();
  double pixel_noise_px = 0.5;
  double range_noise_m = 0.005;
  std::set<int> gross = {};  // Pairs, counted from 1, whose pixels are 40 px off.
};

// A table named "pairs", of points from 1 to 5 m before the sensors of a PairRig.
Recording RecordPointPairs(const PointPairsOptions& options = {});

}  // namespace boresight::sim
