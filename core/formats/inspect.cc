#include "core/formats/inspect.h"

#include <set>

#include "core/formats/decode.h"

namespace boresight {
namespace {

std::array<double, 3> ToArray(const Vector3& v) { return {v.x(), v.y(), v.z()}; }

CloudSummary Summarise(const PointCloud& cloud) {
  CloudSummary summary{.points = std::ssize(cloud.points), .dropped_points = cloud.dropped};
  if (cloud.points.empty()) return summary;
  Vector3 sum = Vector3::Zero();
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : cloud.points) {
    sum += point;
    bounds.extend(point);
  }
  summary.centroid_m = ToArray(sum / static_cast<double>(summary.points));
  summary.min_m = ToArray(bounds.min());
  summary.max_m = ToArray(bounds.max());
  summary.rings = static_cast<int>(std::set(cloud.rings.begin(), cloud.rings.end()).size());
  return summary;
}

}  // namespace

Inspection Inspect(const Source& source) {
  const Decoded decoded = Decode(source);
  Inspection inspection;
  inspection.format = decoded.format;
  if (const auto* cloud = std::get_if<PointCloud>(&decoded.content)) {
    inspection.cloud = Summarise(*cloud);
  } else if (const auto* image = std::get_if<Image>(&decoded.content)) {
    inspection.image = {image->width, image->height};
  } else {
    inspection.cameras.push_back(std::get<Intrinsics>(decoded.content));
  }
  return inspection;
}

}  // namespace boresight
