#pragma once

#include <optional>
#include <string_view>

#include "core/sensors/point_cloud.h"

namespace boresight {

// These throw InputError. Whatever a header claims, none allocates more memory than the given bytes
// could fill.

// PCD: ascii, binary or binary_compressed.
PointCloud ReadPcd(std::string_view bytes);

// The vertices of a PLY file: ascii, or binary in either byte order.
PointCloud ReadPly(std::string_view bytes);

// KITTI's or nuScenes' headerless floats. It refuses data that could have another layout.
PointCloud ReadFloatCloud(std::string_view bytes);

// A table with a point in each row: XYZ, PTS or CSV.
PointCloud ReadTextCloud(std::string_view text);

// A 2D scan as a table of angles and ranges, or of x and y. Nothing when the text is neither.
std::optional<PointCloud> ReadScanTable(std::string_view text);

}  // namespace boresight
