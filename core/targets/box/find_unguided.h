#pragma once

#include <vector>

#include "core/features/line_drawing.h"
#include "core/targets/box/image_fit.h"

namespace boresight::box {

// Searches a whole image for cuboids of about the box's proportions. The best fit comes first.
std::vector<CuboidFit> FindUnguided(const Image& image, const Camera& camera,
                                    const LineDrawing& drawing, const Vector3& size_m);

}  // namespace boresight::box
