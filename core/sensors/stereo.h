#pragma once

#include <string>

#include "core/sensors/intrinsics.h"

namespace boresight {

// Sentences that say whose pose a camera's is, and how the other frames of the pair lie to it.
std::string DescribeStereo(const std::string& camera, const Stereo& stereo);

}  // namespace boresight
