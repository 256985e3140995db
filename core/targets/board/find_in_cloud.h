#pragma once

#include <vector>

#include "core/solve/evidence.h"
#include "core/targets/board/patches.h"
#include "core/targets/board/scanned_vertices.h"

namespace boresight::board {

struct CloudHypothesis {
  Hypothesis
      hypothesis;  // Its object is its patch's index. Sensor, shot and target are the caller's.
  int scan_lines = 0;
  ScannedVertices scanned;
};

// Each way in which one of the patches has the board's outline; only the likeliest few patches.
std::vector<CloudHypothesis> FindOutlines(const RangeView& view, const ScanTraits& traits,
                                          const std::vector<Patch>& patches, const Shape& shape);

}  // namespace boresight::board
