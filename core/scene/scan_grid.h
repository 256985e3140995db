#pragma once

#include <vector>

#include "core/sensors/point_cloud.h"

namespace boresight {

// A return, as one of a chain of neighbours.
struct ScanSample {
  Eigen::Vector3f ray;
  float range_m = 0;
  float intensity = -1;  // Negative when unknown.
  float angle_rad = 0;   // Along the chain: the azimuth in a line, the elevation in a column.
  int line = 0;

  Vector3 Point() const { return ray.cast<double>() * range_m; }
};

using ScanChain = std::vector<ScanSample>;  // By rising angle.

// A whole cloud, arranged so that each return has neighbours. The lines are a spinning sensor's
// rings. Any other pattern is cut into strips of elevation, about one return high.
struct ScanGrid {
  Vector3 axis = Vector3::UnitZ();  // Azimuths turn about it.
  std::vector<ScanChain> lines;     // Lowest first.
  std::vector<double> elevations_rad;
  bool has_rings = false;
  // The typical angles between the samples of a line, and between lines.
  double step_rad = 0;
  double spacing_rad = 0;
  // The scatter of neighbouring samples.
  double range_noise_m = 0;
  double intensity_noise = 0;

  // A number for a line's ring that is the same in the sensor's other clouds: its elevation, in
  // these units.
  static constexpr double kRingNumberRad = Radians(0.25);
  int RingOf(int line) const;
};

// The rays must start at the origin. A cloud with too few points gives no lines.
ScanGrid MakeScanGrid(const PointCloud& cloud);

// Chains across the lines, at azimuths so far apart.
std::vector<ScanChain> MakeColumns(const ScanGrid& grid, double apart_rad);

}  // namespace boresight
