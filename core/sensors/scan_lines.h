#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"

namespace boresight {

struct ScanLines {
  Vector3 spin_axis;
  std::vector<std::vector<int>> lines;  // Indices of returns.
};

// Sorts the returns of a patch into a spinning LiDAR's scan lines: by
// their rings, or else by elevation about the likely axis or one of the frame's own, whichever
// parts them best. Gives nothing for patterns that have no lines.
std::optional<ScanLines> FindScanLines(const std::vector<Return>& patch,
                                       const Vector3& likely_axis);

// The rays that must have been fired just past the ends of each run of returns, but that met
// nothing: the sky, or something cropped out of the file. The patch must be under half a turn wide.
std::vector<Vector3> SilentRays(const std::vector<Return>& patch, const ScanLines& scan);

}  // namespace boresight
