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

// Sorts the returns counter-clockwise, starting after the widest gap or, in a full turn, after the
// largest jump in range.
std::vector<Return> InSweepOrder(std::vector<Return> returns);

// The standard deviation of a sweep's range noise, estimated from second differences.
double SweepNoise(const std::vector<Return>& sweep);

// Splits a sweep into straight segments, at jumps in range and at bends. A few stray returns do not
// split a segment.
std::vector<ScanSegment> FindSegments(const std::vector<Return>& sweep, double noise_m);

}  // namespace boresight
