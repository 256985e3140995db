#pragma once

// Two checks of a calibration that owe nothing to how it was made. Each compares a place that a
// scan line shows with the same place in an image.

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/sensors/range_view.h"

namespace boresight {

struct MeasuredEdge {
  double distance_m = 0;
  double error_px = 0;
};

// Graeter et al. 2016, section 4: finds the box in each scan line by the width of its front and the
// depth of its slits, and gives the distance from each slit's edges to the image's, along that
// line.
std::vector<MeasuredEdge> MeasureSlits(const RangeView& view, const Image& image,
                                       const Camera& camera, const Pose& camera_from_sensor,
                                       double width_m, double depth_m);

// Fan et al. 2019, eq. 24: wherever a scan line's pieces on two walls meet, the distance from there
// to the clearest straight edge near it in the image.
std::vector<MeasuredEdge> MeasureWallCorners(const RangeView& view, const Image& image,
                                             const Camera& camera, const Pose& camera_from_sensor);

}  // namespace boresight
