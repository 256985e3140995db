#pragma once

#include <optional>
#include <vector>

#include "core/targets/board/checker_grid.h"
#include "core/targets/board/codes/match_layout.h"
#include "core/targets/board/shape.h"
#include "core/targets/detector.h"

namespace boresight::board {

// A board in an image, in pixels, which hold whatever the lens is. It has vertices, a grid, or
// the points of a coded print.
struct BoardPixels {
  int shot = 0;
  int target = 0;
  const Shape* shape = nullptr;
  std::vector<Vector2> vertices;  // Counter-clockwise.
  std::optional<CheckerGrid> grid;
  std::vector<PrintPoint> coded = {};
};

// From the printed corners alone, if they fix the focal length. Otherwise by section 4.5 of Park et
// al. 2014: the projection matrix from boards' vertices in a cloud and in the images, factored into
// a pinhole. Those correspondences are found by trying focal lengths.
Detector::LensGuess GuessLensFromBoards(const SearchState& state, int camera,
                                        const std::vector<BoardPixels>& boards);

}  // namespace boresight::board
