#pragma once

#include "core/targets/detector.h"

namespace boresight::board {

std::unique_ptr<Detector> MakeBoardDetector(const Inputs& inputs, int first);

}  // namespace boresight::board
