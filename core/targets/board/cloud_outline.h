#pragma once

#include <vector>

#include "core/targets/board/patches.h"

namespace boresight::board {

// One way to lay a board's outline on a patch.
struct CloudOutline {
  Pose sensor_from_board;
  double scale = 1;       // Of the outline that fits, over the stated one.
  double cost = 0;        // On the scale of a chi-squared.
  bool doubtful = false;  // Whether the scale is beyond what beams' width explains.
};

// Lays the outline so that the rays inside it hit and those outside pass. Gives the best way and
// any that is nearly as good, or none if the patch has another shape.
std::vector<CloudOutline> FitOutline(const RangeView& view, const ScanTraits& traits,
                                     const Patch& patch, const Shape& shape);

}  // namespace boresight::board
