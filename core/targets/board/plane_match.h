#pragma once

// A scanner sees only a line on a board, and a LiDAR only a plane if the board's outline is
// unknown. Neither gives the board's pose. So which of many such regions is the board, and the
// sensor's pose, must be found together from all the shots (Zhang and Pless 2004).

#include <optional>
#include <vector>

#include "core/targets/board/shape.h"

namespace boresight::board {

// A flat region that a range sensor saw: a line's two ends, or three points that span a patch.
using FlatRegion = std::vector<Vector3>;

// A board that a camera saw, and the regions in the same shot that might be it.
struct BoardToMatch {
  Pose camera_from_board;
  const Shape* shape = nullptr;
  std::vector<FlatRegion> regions;
};

struct PlaneMatch {
  Pose camera_from_sensor;
  std::vector<std::optional<int>> regions;  // For each board.
  double cost = 0;                          // On the scale of a chi-squared; lower is better.
};

// The pose that puts a region on the most boards, followed by a clearly different pose if one does
// about as well. A pose near `expected` is preferred or, without that, one with a short baseline.
std::vector<PlaneMatch> MatchPlanes(const std::vector<BoardToMatch>& boards,
                                    const std::optional<Pose>& expected);

}  // namespace boresight::board
