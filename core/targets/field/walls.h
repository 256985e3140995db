#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"
#include "core/solve/evidence.h"

namespace boresight::field {

// Each pose from which a range sensor would see what it saw of the walls: three or more of them,
// and little beyond any. A room's corners look alike, so there are usually several. Sensor, shot
// and target are the caller's to fill in. Where there are too many to keep, those near `expected`,
// a rough sensor_from_field, come first.
std::vector<Hypothesis> FindWalls(const RangeView& view, const std::vector<Plane>& walls,
                                  const std::optional<Pose>& expected = {});

}  // namespace boresight::field
