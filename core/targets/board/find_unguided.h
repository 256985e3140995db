#pragma once

#include <vector>

#include "core/features/line_drawing.h"
#include "core/targets/board/image_outline.h"

namespace boresight::board {

// Searches a whole image for outlines that could be the board, best first. Almost any small
// parallelogram could be a view of a rectangle, so most of the results are of other objects.
std::vector<ImageOutline> FindUnguided(const Image& image, const Camera& camera,
                                       const LineDrawing& drawing, const Shape& shape);

}  // namespace boresight::board
