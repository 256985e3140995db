#pragma once

#include <cstdint>
#include <optional>

#include "core/sim/recording.h"

namespace boresight::sim {

enum class Place {
  kBay,  // Walls, pillars, crates, leaning panels and floor paint. Each shot is of another bay.
  kCorridor,  // Bare, and endless along the rig's x axis.
  kYard,      // Nothing but level ground.
};

enum class SensorSet {
  kLidarAndCamera,   // "lidar" and "camera".
  kTwoLidars,        // "lidar" and "side_lidar".
  kLidarAndScanner,  // "lidar" and "scanner".
  kVan,              // Those of RecordVan, mounted as they are with the same seed.
};

struct SurroundingsOptions {
  uint32_t seed = 1;
  SensorSet sensors = SensorSet::kLidarAndCamera;
  Place place = Place::kBay;
  int shots = 4;
  // The van has its own LiDARs and lenses.
  Lidar lidar = FlawedLidar(ScanPattern::kSpinning64);
  Lidar side_lidar = FlawedLidar(ScanPattern::kSpinning16);
  Intrinsics lens = PinholeLens();
  bool nominal = true;  // Off by 0.1 m and 2 degrees.
  // If given, the job is a check. Each sensor's `previous` pose is its mounting, and none has a
  // nominal. The second sensor, or the van's front camera, has since turned by this angle.
  std::optional<double> knock_rad = {};
};

// A job with no targets.
Recording RecordSurroundings(const SurroundingsOptions& options = {});

}  // namespace boresight::sim
