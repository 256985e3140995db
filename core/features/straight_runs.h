#pragma once

#include <array>
#include <vector>

#include "core/sensors/image.h"

namespace boresight {

struct StraightRuns {
  std::vector<std::array<Vector2, 2>> ends_px;
  double precision_px = 1;  // More for a large image, which is searched at a smaller size.
};

// The runs of edge pixels that are straight in the image. An edge may be in any colour, and either
// side of it may be the brighter.
StraightRuns FindStraightRuns(const Image& image);

}  // namespace boresight
