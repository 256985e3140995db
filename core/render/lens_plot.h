#pragma once

#include <string>

#include "core/sensors/intrinsics.h"
#include "core/sensors/lens_report.h"

namespace boresight {

// An SVG of two panels: the uncertainty over the image, with the corners seen and the valid region;
// and the residuals by radius.
std::string DrawLens(const std::string& title, const Intrinsics& lens, const LensReport& report);

}  // namespace boresight
