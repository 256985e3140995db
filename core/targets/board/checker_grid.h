#pragma once

#include <optional>
#include <vector>

#include "core/sensors/image.h"

namespace boresight::board {

// A checkerboard's inner corners in an image. A few may be missing.
struct CheckerGrid {
  struct Corner {
    Eigen::Vector2i place;  // From (0, 0). As the camera sees it, y is counter-clockwise from x.
    Vector2 pixel;
  };
  Eigen::Vector2i size;
  std::vector<Corner> corners;

  CheckerGrid QuarterTurned() const;

  // This grid, rotated if necessary to have the size `inner_corners`, or nothing if it has another
  // size. Clearly incomplete outer rows may be dropped, because a pattern with no border forms
  // saddles with its background.
  std::optional<CheckerGrid> As(const Eigen::Vector2i& inner_corners) const;
};

// Finds every checkerboard of at least 3 x 3 inner corners, of any size, with or without a border
// and with any lens. OpenCV's detectors find one board of one size, and either need a white border
// or take most of a second.
std::vector<CheckerGrid> FindCheckerGrids(const Image& image);

}  // namespace boresight::board
