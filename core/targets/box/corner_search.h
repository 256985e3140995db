#pragma once

#include <optional>
#include <vector>

#include "core/sensors/scan_traits.h"
#include "core/targets/box/corner.h"

namespace boresight::box {

struct CloudSearch {
  double shortest_edge_m = 0;
  double longest_edge_m = 0;
  ScanTraits traits;
  std::optional<Eigen::AlignedBox3d> crop_m;
};

// Proposes corners generously; MeasureCuboid disposes of the false ones.
//
// A box's nearest point to the sensor is the corner between the faces that it shows, in any
// mounting and any scan pattern. So the search looks only around points that are nearer than their
// neighbours and do not lie in a plane with them.
std::vector<Corner> ProposeCorners(const RangeView& view, const CloudSearch& search);

}  // namespace boresight::box
