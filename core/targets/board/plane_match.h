#pragma once

// A scanner sees only a line on a board, and a LiDAR only a plane on one whose outline is unknown.
// Neither gives the board's pose, so which of many such regions is the board, and where the sensor
// is, must be found together from all the shots (Zhang and Pless 2004).

#include <optional>
#include <vector>

#include "core/targets/board/shape.h"

namespace boresight::board {

// Something flat that a range sensor saw: a line's two ends, or three points that span a patch.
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

// The pose that puts a region on the most boards, and any other pose that does about as well. One
// near `expected` is preferred; with none expected, one with the sensors near each other.
std::vector<PlaneMatch> MatchPlanes(const std::vector<BoardToMatch>& boards,
                                    const std::optional<Pose>& expected);

}  // namespace boresight::board
