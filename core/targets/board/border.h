#pragma once

// Finds in images where a checkerboard's outline lies relative to its printed pattern.

#include <array>
#include <optional>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// How far a rectangular outline lies from where its print puts it. It is zero if the image does not
// clearly show that, and for a board with holes, which is placed by them.
Vector2 MeasureOutlineShift(const Image& image, const Camera& camera, const Shape& shape,
                            const Pose& camera_from_board);

// Returns pattern_from_board, or nothing if the pattern is off centre and the image does not show
// on which side.
std::optional<Pose> PlaceOutline(const Image* image, const Camera& camera, const Shape& shape,
                                 const Pose& camera_from_pattern);

// For each side of the pattern, in the order of Polygon::Rectangle, the distances from the
// pattern's centre at which the image has straight edges parallel to that side.
using BorderView = std::array<std::vector<double>, 4>;

BorderView FindBorderLines(const Image& image, const Camera& camera,
                           const Pose& camera_from_pattern, const Pattern& pattern);

struct Border {
  Vector2 size_m;
  Vector2 offset_m;  // Of the print's centre.
};

// The largest rectangle that at least three views, and most of them, agree on. Background edges
// differ from view to view, and the edge of the paper lies inside that of the board.
std::optional<Border> AgreeOnBorder(const std::vector<BorderView>& views);

}  // namespace boresight::board
