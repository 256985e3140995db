#pragma once

#include <vector>

#include "core/geometry/plane.h"
#include "core/sensors/range_view.h"

namespace boresight {

// A straight run of a scanner's returns.
struct ScanSegment {
  std::vector<Return> returns;  // Counter-clockwise.
  Plane line;                   // At right angles to the scan's plane, facing the scanner.
  Vector3 start_m;              // Where the first and last rays meet it.
  Vector3 end_m;
  double sigma_m = 0;

  double Length() const { return (end_m - start_m).norm(); }
};

// The returns counter-clockwise, beginning after the widest gap or, in a full turn, the deepest
// step.
std::vector<Return> InSweepOrder(std::vector<Return> returns);

// The scatter of a sweep's ranges.
double SweepNoise(const std::vector<Return>& sweep);

// Cuts a sweep at its steps in depth and at its bends. A few stray returns do not cut it.
std::vector<ScanSegment> FindSegments(const std::vector<Return>& sweep, double noise_m);

}  // namespace boresight
