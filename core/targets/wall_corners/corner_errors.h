#pragma once

#include "core/targets/target.h"

namespace boresight::wall_corners {

// Fan et al. 2019, eq. 24: wherever a scan line's pieces on two walls meet, the distance from there
// to the clearest straight edge near it in the image.
std::vector<MeasuredEdge> MeasureWallCorners(const RangeView& view, const Image& image,
                                             const Camera& camera, const Pose& camera_from_sensor);

}  // namespace boresight::wall_corners
