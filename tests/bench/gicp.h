#pragma once

#include "core/geometry/pose.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

// PCL's generalised ICP on clouds that are thinned to one point in a voxel. It runs twice, with
// matches of up to a metre and then of up to two voxels. Returns a_from_b.
Pose AlignByGicp(const PointCloud& a, const PointCloud& b, const Pose& start, float voxel_m);

}  // namespace boresight
