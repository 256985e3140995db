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

// Proposes candidate corners generously, and leaves it to MeasureCuboid to reject the false ones.
//
// The point of a box that is nearest to the sensor is the corner between its visible faces, for any
// mounting and any scan pattern. So the search looks only around points that are nearer than their
// neighbours and are not coplanar with them.
std::vector<Corner> ProposeCorners(const RangeView& view, const CloudSearch& search);

}  // namespace boresight::box
