#pragma once

#include <vector>

#include "core/features/line_drawing.h"
#include "core/targets/board/image_outline.h"

namespace boresight::board {

// The outlines anywhere in an image that may be views of a board, the clearest first. Almost any
// small parallelogram may be a view of a rectangle, so most are of something else.
std::vector<ImageOutline> FindUnguided(const Image& image, const Camera& camera,
                                       const LineDrawing& drawing, const Shape& shape);

}  // namespace boresight::board
