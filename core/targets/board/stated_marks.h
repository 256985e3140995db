#pragma once

// Checks of what a job states of a board's codes and holes. Each throws InputError.

#include <string>

#include "core/targets/board/shape.h"

namespace boresight::board {

void CheckCodes(const BoardTarget& board, const std::string& field);
void CheckHoles(const Holes& holes, const std::string& field);

// That the codes and the holes lie on the board, and clear of each other.
void CheckMarksFit(const BoardTarget& board, const Shape& shape, const std::string& field);

}  // namespace boresight::board
