#pragma once

#include <optional>

#include "core/sensors/camera.h"
#include "core/solve/evidence.h"
#include "core/targets/board/checker_grid.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// Turns a grid of the size of the board's pattern into a hypothesis. Where the image shows the
// board's outline, that locates the pattern on the board. Returns nothing if the pattern is off
// centre and the image does not show on which side. The caller fills in sensor, shot, target and
// detection.
std::optional<Hypothesis> CheckerboardHypothesis(const Image* image, const Camera& camera,
                                                 const CheckerGrid& grid, const Shape& shape);

// Whether such a hypothesis has the print where the job states it, or has moved it to fit the
// outline.
bool HasPrintInPlace(const Hypothesis& hypothesis, const Pattern& pattern);

}  // namespace boresight::board
