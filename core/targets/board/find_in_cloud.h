#pragma once

#include <vector>

#include "core/solve/evidence.h"
#include "core/targets/board/patches.h"
#include "core/targets/board/scanned_vertices.h"

namespace boresight::board {

struct CloudHypothesis {
  // Its `detection` is the index of its patch. The caller fills in sensor, shot and target.
  Hypothesis hypothesis;
  int scan_lines = 0;
  ScannedVertices scanned;
};

// A hypothesis for each way in which the board's outline fits a patch, for the best few patches.
std::vector<CloudHypothesis> FindOutlines(const RangeView& view, const ScanTraits& traits,
                                          const std::vector<Patch>& patches, const Shape& shape);

}  // namespace boresight::board
