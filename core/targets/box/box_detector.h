#pragma once

#include "core/targets/detector.h"

namespace boresight::box {

std::unique_ptr<Detector> MakeBoxDetector(const Inputs& inputs, int first);

}  // namespace boresight::box
