#include "core/render/fusion.h"

namespace boresight {

[[gnu::flatten]] void AddToFused(const PointCloud& cloud, int sensor, const Mounting& mounting,
                                 std::vector<FusedPoint>& points) {
  const Matrix3 rotation = mounting.frame_from_sensor.linear();
  const Vector3 translation_m = mounting.frame_from_sensor.translation();
  const double offset_m = mounting.range_offset_m;
  for (size_t k = 0; k < cloud.points.size(); ++k) {
    const Vector3& point = cloud.points[k];
    const Vector3 corrected =
        offset_m == 0 ? point : Vector3(point - offset_m * point.normalized());
    points.push_back({rotation * corrected + translation_m, static_cast<int16_t>(sensor)});
    if (k < cloud.intensities.size()) points.back().intensity = cloud.intensities[k];
  }
}

}  // namespace boresight
