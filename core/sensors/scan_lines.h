#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

// A longer gap in a scan line is not by chance.
constexpr double kLongestDropoutSteps = 4.5;

struct ScanLines {
  Vector3 spin_axis;
  std::vector<std::vector<int>> lines;  // Indices of returns.
};

// Sorts the returns of a patch into a spinning LiDAR's scan lines: by
// their rings, or else by elevation about the likely axis or one of the frame's own, whichever
// parts them best. Gives nothing for patterns that have no lines.
std::optional<ScanLines> FindScanLines(const std::vector<Return>& patch,
                                       const Vector3& likely_axis);

// Whether the returns all lie in the plane z = 0, as a scanner's do.
bool IsFlat(const std::vector<Return>& returns);

// The typical angle between the scan lines of a whole cloud. Zero if it has none.
double LineSpacing(const std::vector<Return>& returns, const Vector3& likely_axis);

// Sorts each line by azimuth, which it gives for every return, and finds the step between rays. The
// patch must be under half a turn wide.
struct Sweep {
  std::vector<std::vector<int>> lines;
  std::vector<double> azimuths_rad;
  double step_rad = 0;
};
Sweep OrderLines(const std::vector<Return>& patch, const ScanLines& scan);

// The rays that must have been fired just past the ends of each run of returns, but that met
// nothing: the sky, or something cropped out of the file. The patch must be under half a turn wide.
std::vector<Vector3> SilentRays(const std::vector<Return>& patch, const ScanLines& scan);

}  // namespace boresight
