#pragma once

#include <vector>

#include "core/solve/evidence.h"
#include "core/targets/board/patches.h"

namespace boresight::board {

// Boards that differ at most in their markers' ids, and are therefore looked for once.
using LikeShapes = std::vector<const Shape*>;

// Finds a board on a patch by its holes, and by its print in the intensities, with its origin
// within reach of the patch's middle. The outline plays no part. There is a hypothesis for each of
// the shapes, and each way round, that the cloud cannot rule out, best first; its `target` is an
// index into the shapes. There are none if the board could as well be at another place on the
// patch.
std::vector<Hypothesis> FindFace(const RangeView& view, const ScanTraits& traits,
                                 const Patch& patch, const LikeShapes& shapes, double reach_m);

}  // namespace boresight::board
