#pragma once

#include "core/targets/detector.h"

namespace boresight::pairs {

std::unique_ptr<Detector> MakePairsDetector(const Inputs& inputs, int first);

}  // namespace boresight::pairs
