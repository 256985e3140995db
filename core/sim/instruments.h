#pragma once

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/sensors/point_cloud.h"
#include "core/sim/scene.h"

namespace boresight::sim {

enum class ScanPattern { kSpinning16, kSpinning64, kSolidState };

struct Lidar {
  ScanPattern pattern = ScanPattern::kSpinning64;
  double range_noise_m = 0.02;
  double range_offset_m = 0;
  double ring_offset_sigma_m = 0;
  // A beam returns from the nearest thing within this angle, so outlines look larger.
  double beam_radius_rad = 0;
};

PointCloud Scan(const Scene& scene, const Lidar& lidar, const Pose& world_from_lidar,
                Random& random);

// With antialiasing, lens blur and sensor noise.
Image Photograph(const Scene& scene, const Camera& camera, const Pose& world_from_camera,
                 Random& random);

// A camera's optical frame in a body frame of x forward and z up, at the same place.
Pose BodyFromOptical();

Intrinsics PinholeLens();
Intrinsics FisheyeLens();

}  // namespace boresight::sim
