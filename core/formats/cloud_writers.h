#pragma once

#include <string>

#include "core/sensors/point_cloud.h"

namespace boresight {

// Binary PCD: x, y and z as floats, and the ring if the cloud has them.
std::string WritePcd(const PointCloud& cloud);

}  // namespace boresight
