#pragma once

#include "core/sensors/scan_traits.h"
#include "core/targets/board/crossings.h"

namespace boresight::board {

// The returns around a board, and their scan lines if the sensor has any.
struct Surroundings {
  std::vector<Return> returns;
  std::optional<ScanLines> scan;
};

Surroundings LookAround(const RangeView& view, const ScanTraits& traits, const Placed& board);

// A hypothesis whose evidence is the ranges on the board's plane and the board's edges. An edge
// comes from where scan lines leave the board or, for a side that none crosses, from FindCloudEdge.
// The pose is moved on to the plane that fits the ranges.
Hypothesis OutlineHypothesis(const Surroundings& around, const Placed& board);

// The same without edges, from returns that are known to be on the board.
Hypothesis PlaneHypothesis(const std::vector<Return>& returns, const ScanTraits& traits,
                           const Pose& sensor_from_board);

}  // namespace boresight::board
