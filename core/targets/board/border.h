#pragma once

// Where a checkerboard's outline runs about its print, as images show it.

#include <array>
#include <optional>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// The board's pose in the frame of its print. Nothing if the print is off centre, and the image
// does not show which way round.
std::optional<Pose> PlaceOutline(const Image* image, const Camera& camera, const Shape& shape,
                                 const Pose& camera_from_pattern);

// For each side of the print, in the order of Polygon::Rectangle, how far from the print's centre
// the image has straight edges parallel to it.
using BorderView = std::array<std::vector<double>, 4>;

BorderView FindBorderLines(const Image& image, const Camera& camera,
                           const Pose& camera_from_pattern, const Pattern& pattern);

struct Border {
  Vector2 size_m;
  Vector2 offset_m;  // Of the print's centre.
};

// The largest rectangle that most of three or more views show. The background's edges differ from
// view to view, and a paper's edge is inside the board's.
std::optional<Border> AgreeOnBorder(const std::vector<BorderView>& views);

}  // namespace boresight::board
