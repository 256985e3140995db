#pragma once

#include <cstdint>
#include <vector>

#include "core/sim/recording.h"

namespace boresight::sim {

// A Gaussian of light.
struct Glow {
  Vector2 pixel;
  double height = 0;  // In grey levels. Anything above white is clipped.
  double sigma_px = 0;
};

// Glows in the dark, with sensor noise.
Image DarkImage(int width, int height, const std::vector<Glow>& glows, Random& random);

struct LaserSpotsOptions {
  uint32_t seed = 1;
  int frames = 30;
  Lidar lidar = Scanner({Radians(20), Radians(1)});  // It must have a sweep.
  Vector3 lidar_rpy_rad = Vector3::Zero();
  Intrinsics lens = SmallPinholeLens();
  double pupil_shift_m = 0;  // Unless zero, the camera is a ShiftingPupil, stated as a ray table.
  double near_m = 1;
  double far_m = 4;
  double spot_sigma_px = 1.2;
  double brightness = 220;  // Of a spot at 2 m. Nearer ones are clipped.
  bool walls = false;       // Beams that miss the cardboard make spots behind it.
};

// The sensors of a PairRig in the dark, while a cardboard is carried to and fro. The camera has hot
// pixels, and sees a lamp. The target is named "spots".
Recording RecordLaserSpots(const LaserSpotsOptions& options = {});

}  // namespace boresight::sim
