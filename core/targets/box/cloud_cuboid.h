#pragma once

#include <optional>

#include "core/targets/box/corner_search.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {

// A box-shaped object in a cloud, with its size as measured in that cloud.
struct CloudCuboid {
  Corner corner;
  Vector3 seen_m;  // Along each of the corner's axes, how far the returns reach.
  // Along each axis, where rays first pass by the box. It is very large if none do.
  Vector3 limit_m;
  double sigma_m = 0;  // Of the range residuals.
  double sigma_along_lines_m = 0;
  int hits = 0;
  double cost = 0;  // Penalises rays that pass through it or are blocked, and rough faces.

  Cuboid AsCuboid() const;
};

// Verifies a candidate corner by ray casting: each ray that crosses it either ends on it, passes
// through it or is blocked before it. This gives the lengths of its edges, or shows that it is not
// a box of about the sizes sought.
//
// The ranges of different scan lines may be offset by up to `line_offset_m`. A large value suits a
// LiDAR whose lasers disagree, but may merge the box with whatever it stands on.
std::optional<CloudCuboid> MeasureCuboid(const RangeView& view, Corner corner,
                                         const CloudSearch& search, double line_offset_m);

}  // namespace boresight::box
