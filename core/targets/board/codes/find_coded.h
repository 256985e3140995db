#pragma once

#include <string>
#include <vector>

#include "core/sensors/camera.h"
#include "core/solve/evidence.h"
#include "core/targets/board/codes/match_layout.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// What an image shows of one coded board.
struct CodedView {
  std::vector<std::vector<PrintPoint>> copies;
  std::string failure;  // If there are none: why, with the pattern that the image does show.
};

// One view for each shape. It is empty for a shape with no codes. No intrinsics are needed.
std::vector<CodedView> FindCodedBoards(const Image& image, const std::vector<Shape>& shapes);

// The poses that fit a copy's points, best first. A small or distant print may lean either way.
// The caller fills in sensor, shot, target and detection.
std::vector<Hypothesis> CodedHypotheses(const Camera& camera,
                                        const std::vector<PrintPoint>& points);

}  // namespace boresight::board
