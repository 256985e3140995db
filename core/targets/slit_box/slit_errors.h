#pragma once

#include "core/targets/target.h"

namespace boresight::slit_box {

// Graeter et al. 2016, section 4: finds the box in each scan line by the width of its front and the
// depth of its slits, and gives the distance from each slit's edges to the image's, along that
// line.
std::vector<MeasuredEdge> MeasureSlits(const RangeView& view, const Image& image,
                                       const Camera& camera, const Pose& camera_from_sensor,
                                       double width_m, double depth_m);

}  // namespace boresight::slit_box
