#pragma once

#include <optional>

#include "core/sensors/camera.h"
#include "core/solve/evidence.h"
#include "core/targets/board/checker_grid.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// A grid of the size of the board's pattern, as a hypothesis of the board. Where the image shows
// the outline, that says where the print sits on it. Nothing if the print is off centre and the
// image does not show which way round. Sensor, shot, target and object are the caller's to fill in.
std::optional<Hypothesis> CheckerboardHypothesis(const Image* image, const Camera& camera,
                                                 const CheckerGrid& grid, const Shape& shape);

}  // namespace boresight::board
