#pragma once

#include <optional>
#include <vector>

#include "core/geometry/plane.h"
#include "core/sensors/range_view.h"

namespace boresight::field {

struct MisplacedWall {
  int wall = 0;
  double behind_m = 0;  // How far the surface that was seen lies behind the stated wall.
};

// A wall that the scan misses, and finds a parallel surface beside. A fit takes only the returns
// that lie on the stated walls, so with more than three it would leave this one out and look
// perfect, although the wall opposite may be the wrong one.
std::optional<MisplacedWall> FindMisplacedWall(const std::vector<Plane>& walls,
                                               const Pose& sensor_from_room,
                                               const std::vector<Return>& returns);

}  // namespace boresight::field
