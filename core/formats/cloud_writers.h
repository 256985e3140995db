#pragma once

#include <string>
#include <vector>

#include "core/sensors/fused_point.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

// Binary PCD: x, y and z as floats, and the intensity, ring and time if the cloud has them.
std::string WritePcd(const PointCloud& cloud);

// Binary PLY: x, y and z as floats, red, green and blue, and the LiDAR and camera as shorts.
// A float intensity follows if any point has one.
std::string WritePly(const std::vector<FusedPoint>& points);

}  // namespace boresight
