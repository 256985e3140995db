#pragma once

#include <vector>

#include "core/sensors/point_cloud.h"

namespace boresight {

// For each point, its intensity from 0 for the cloud's weak returns to 1 for its strong ones, since
// every LiDAR has a scale of its own. All are NaN if the cloud has no intensities, or they are
// equal.
std::vector<float> RelativeIntensities(const PointCloud& cloud);

}  // namespace boresight
