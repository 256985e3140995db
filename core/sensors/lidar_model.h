#pragma once

// How a real range sensor differs from an ideal one. Every kind of target shares this one model.

#include <optional>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// Where the rays start, in the frame of the points, and how that is known.
struct RayOrigin {
  enum class Basis { kAssumed, kStated, kViewpoint, kScanLines };

  Vector3 position_m = Vector3::Zero();
  Basis basis = Basis::kAssumed;
};

// A beam returns from whatever it touches, so a silhouette seems larger by the beam's radius.
struct BeamShape {
  double divergence_rad = 0;  // Both are full widths.
  double aperture_m = 0;

  constexpr double RadiusM(double range_m) const {
    return (aperture_m + divergence_rad * range_m) / 2;
  }
  constexpr double RadiusRad(double range_m) const { return RadiusM(range_m) / range_m; }
};

// What detectors allow for, and the scale of the priors on a sensor's own beam. Automotive LiDARs
// state divergences of 1 to 3 mrad, and their beams leave the window about a centimetre wide.
constexpr BeamShape kWideBeam = {0.003, 0.012};

// What a job has estimated of one range sensor.
struct LidarModel {
  struct Ring {
    double elevation_rad = 0;
    double range_offset_m = 0;  // How much longer it reads than the sensor as a whole.
  };

  RayOrigin origin = {};
  BeamShape beam = {};  // Zero where no silhouette was measured.
  // How much longer black reads than white. Only a print that shows in the intensities gives it.
  std::optional<double> dark_range_walk_m = {};
  std::vector<Ring> rings = {};  // Those whose offsets several views share, lowest first.
};

}  // namespace boresight
