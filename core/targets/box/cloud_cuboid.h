#pragma once

#include <optional>

#include "core/targets/box/corner_search.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {

// A box-shaped thing in a cloud, at the size that the cloud gives it.
struct CloudCuboid {
  Corner corner;
  Vector3 seen_m;      // Along each of the corner's axes, how far the returns reach.
  Vector3 limit_m;     // And where rays first pass by; very large if none do.
  double sigma_m = 0;  // Of the ranges about it.
  double sigma_along_lines_m = 0;
  int hits = 0;
  double cost = 0;  // For rays that pass through it or are blocked, and for rough faces.

  Cuboid AsCuboid() const;
};

// Verifies a proposed corner by rendering it: each ray that crosses it either ends on it, passes
// through or is blocked. That gives its edges' lengths, or shows that it is no box of about the
// sizes sought.
//
// The scan lines may disagree by up to `line_offset_m`. That suits a LiDAR whose lasers do, but may
// take in whatever the box stands on.
std::optional<CloudCuboid> MeasureCuboid(const RangeView& view, Corner corner,
                                         const CloudSearch& search, double line_offset_m);

}  // namespace boresight::box
