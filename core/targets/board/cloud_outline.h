#pragma once

#include <vector>

#include "core/targets/board/patches.h"

namespace boresight::board {

// One way to fit a board's outline to a patch.
struct CloudOutline {
  Pose sensor_from_board;
  double scale = 1;       // Of the outline that fits, over the stated one.
  double cost = 0;        // On the scale of a chi-squared.
  bool doubtful = false;  // Whether the scale is further off than beam width can explain.
};

// Fits the outline so that the rays inside it hit the patch and those outside pass by. Returns the
// best fit and any that are nearly as good, or none if the patch has a different shape.
std::vector<CloudOutline> FitOutline(const RangeView& view, const ScanTraits& traits,
                                     const Patch& patch, const Shape& shape);

}  // namespace boresight::board
