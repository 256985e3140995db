#pragma once

#include "core/targets/detector.h"

namespace boresight::field {

std::unique_ptr<Detector> MakeFieldDetector(const Inputs& inputs, int first);

}  // namespace boresight::field
