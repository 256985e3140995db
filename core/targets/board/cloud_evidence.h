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

// The returns on a board as ranges on its plane, and its outline: where each scan line leaves it,
// and between the rays for a side that none crosses. The pose is laid on the ranges.
Hypothesis OutlineHypothesis(const Surroundings& around, const Placed& board);

// The same with no outline, from returns that are known to be on the board.
Hypothesis PlaneHypothesis(const std::vector<Return>& returns, const ScanTraits& traits,
                           const Pose& sensor_from_board);

}  // namespace boresight::board
