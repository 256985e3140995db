#pragma once

#include "core/targets/detector.h"

namespace boresight::spots {

std::unique_ptr<Detector> MakeSpotsDetector(const Inputs& inputs, int first);

}  // namespace boresight::spots
