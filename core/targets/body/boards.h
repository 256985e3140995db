#pragma once

#include <optional>
#include <vector>

#include "core/targets/body/surface.h"

namespace boresight::body {

struct Board {
  Surface surface;
  Vector2 extent_m;  // Of the part that was seen, the longer side first.
  Vector3 long_axis;

  double WidthAcross(const Vector3& up) const {
    return extent_m[std::abs(long_axis.dot(up)) < 0.7 ? 0 : 1];
  }
};

// Every planar, free-standing object of a board's size that faces the sensor.
std::vector<Board> FindBoards(const RangeView& view, const ScanTraits& traits);

// Whether a board can be of the stated size, given that part of it may be out of view.
bool FitsSize(const Board& board, const Vector2& size_m);

}  // namespace boresight::body
