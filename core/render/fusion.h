#pragma once

#include <vector>

#include "core/sensors/fused_point.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

// Where a calibration puts a sensor, and what it takes off a range sensor's ranges.
struct Mounting {
  Pose frame_from_sensor;
  double range_offset_m = 0;
};

// Appends a sensor's cloud, corrected and in that frame.
void AddToFused(const PointCloud& cloud, int sensor, const Mounting& mounting,
                std::vector<FusedPoint>& points);

}  // namespace boresight
