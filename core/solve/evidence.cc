#include "core/solve/evidence.h"

namespace boresight {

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
