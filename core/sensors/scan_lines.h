#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

// A gap in a scan line of more steps than this is not a random dropout.
constexpr double kLongestDropoutSteps = 4.5;

struct ScanLines {
  Vector3 spin_axis;
  std::vector<std::vector<int>> lines;  // Indices of returns.
};

// Groups the returns of a patch into a spinning LiDAR's scan lines, by their rings or else by their
// elevation. The spin axis is `likely_axis` or one of the frame's axes, whichever separates the
// lines best. Returns nothing for scan patterns that have no lines.
std::optional<ScanLines> FindScanLines(const std::vector<Return>& patch,
                                       const Vector3& likely_axis);

// Whether the returns all lie in the plane z = 0, to within this sine. That is what makes a range
// sensor a scanner, whichever kind the job calls it.
constexpr double kFlatSweepSine = 0.002;
bool IsFlat(const std::vector<Return>& returns);

// The typical angle between the scan lines of a whole cloud. Zero if it has none.
double LineSpacing(const std::vector<Return>& returns, const Vector3& likely_axis);

// A patch's scan lines, each sorted by azimuth, with every return's azimuth and the step between
// rays. The patch must be under half a turn wide.
struct Sweep {
  std::vector<std::vector<int>> lines;
  std::vector<double> azimuths_rad;
  double step_rad = 0;
};
Sweep OrderLines(const std::vector<Return>& patch, const ScanLines& scan);

// The rays that must have been fired just past the ends of each run of returns, but that have no
// return: they met the sky, or were cropped from the file. The patch must be under half a turn
// wide.
std::vector<Vector3> SilentRays(const std::vector<Return>& patch, const ScanLines& scan);

// The indices of the returns of each ring, by rising ring.
std::vector<std::vector<int>> GroupByRing(const std::vector<int>& rings);

}  // namespace boresight
