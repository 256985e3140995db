#include "core/solve/evidence.h"

namespace boresight {

std::vector<CameraRay> RaysOf(const Evidence& evidence) {
  std::vector<CameraRay> rays;
  for (const RaysOnEdge& edge : evidence.edges) {
    for (int i = 0; i < 2; ++i) rays.push_back({edge.rays[i], edge.rays_per_focal[i]});
  }
  for (const RayAtPoint& point : evidence.points) rays.push_back({point.ray, point.ray_per_focal});
  for (const SpotOnBeam& spot : evidence.spots)
    rays.push_back({spot.seen.ray, spot.seen.ray_per_focal});
  return rays;
}

Evidence Turned(Evidence evidence, const Matrix3& new_from_old) {
  for (Plane& plane : evidence.planes) plane.normal = new_from_old * plane.normal;
  for (RaysOnEdge& edge : evidence.edges) {
    edge.start_m = new_from_old * edge.start_m;
    edge.end_m = new_from_old * edge.end_m;
  }
  for (RayAtPoint& point : evidence.points) point.point_m = new_from_old * point.point_m;
  return evidence;
}

}  // namespace boresight
