#pragma once

#include <vector>

#include "core/features/line_drawing.h"
#include "core/targets/box/image_fit.h"

namespace boresight::box {

// The cuboids of about a box's proportions anywhere in an image, the clearest first.
std::vector<CuboidFit> FindUnguided(const Image& image, const Camera& camera,
                                    const LineDrawing& drawing, const Vector3& size_m);

}  // namespace boresight::box
