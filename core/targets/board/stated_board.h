#pragma once

// From what a job states of a board to its shape.

#include <vector>

#include "core/job.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// Throws InputError.
void CheckBoard(const BoardTarget& board);

// A board's outline as the job gives it; empty if it gives none. A rectangle's sides may come in
// either order, so the longer one is put along a centred checkerboard's longer side.
std::vector<Vector2> StatedOutline(const BoardTarget& board);

Shape ShapeOf(const BoardTarget& board);

}  // namespace boresight::board
