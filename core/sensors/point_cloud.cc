#include "core/sensors/point_cloud.h"

#include <cmath>

namespace boresight {

void PointCloud::Add(const Vector3& point, std::optional<double> ring) {
  if (!point.allFinite() || point.cwiseAbs().maxCoeff() > 1e30 || point.isZero(1e-9)) {
    ++dropped;
    return;
  }
  points.push_back(point);
  if (ring) rings.push_back(std::abs(*ring) < 1e6 ? static_cast<int>(*ring) : -1);
}

void PointCloud::Merge(const PointCloud& frame) {
  points.insert(points.end(), frame.points.begin(), frame.points.end());
  rings.insert(rings.end(), frame.rings.begin(), frame.rings.end());
  if (rings.size() != points.size()) rings.clear();
  dropped += frame.dropped;
}

}  // namespace boresight
