#pragma once

#include <optional>
#include <vector>

#include "core/features/flat_ranges.h"
#include "core/sensors/scan_traits.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// A planar, free-standing region of a cloud.
struct Patch {
  Pose sensor_from_patch;  // At its middle, with z towards the sensor.
  double tolerance_m = 0;  // How far from its plane a return on it may end.
  double area_m2 = 0;
  std::vector<Return> returns;  // Those clear of its rim; thinned where they are very many.

  Plane plane() const { return Transform(sensor_from_patch, Plane()); }
};

// Every patch of about the board's size that faces the sensor, nearest first. No scan pattern is
// assumed, and two scan lines are enough. The floor, a stand or a person may touch the patch.
std::vector<Patch> FindPatches(const RangeView& view, const ScanTraits& traits, const Shape& shape,
                               const std::optional<Eigen::AlignedBox3d>& crop_m,
                               double line_spacing_rad = 0);

}  // namespace boresight::board
