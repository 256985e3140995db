#include "core/features/ideal_evidence.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace boresight {
namespace {

// The range along a ray from a point to a plane; negative if it is behind.
double RangeTo(const Plane& plane, const Vector3& from, const Vector3& ray) {
  return (plane.offset_m - plane.normal.dot(from)) / plane.normal.dot(ray);
}

}  // namespace

RaysOnEdge IdealEdge(const Pose& sensor_from_target, const Vector3& start_m, const Vector3& end_m,
                     double outward) {
  // Two rays at these shares of its length, the Gauss points, carry what a whole line fit does.
  const auto ray = [&](double along) -> Vector3 {
    return (sensor_from_target * (start_m + along * (end_m - start_m)).eval()).normalized();
  };
  return {start_m, end_m, {ray(0.21), ray(0.79)}, Matrix2::Identity(), outward};
}

std::vector<RaysOnEdge> CutByScanPlane(const std::vector<RaysOnEdge>& edges,
                                       const Pose& sensor_from_target) {
  std::vector<RaysOnEdge> cuts;
  for (const RaysOnEdge& edge : edges) {
    const Vector3 start = sensor_from_target * edge.start_m;
    const Vector3 end = sensor_from_target * edge.end_m;
    if (start.z() * end.z() >= 0) continue;
    RaysOnEdge& cut = cuts.emplace_back(edge);
    cut.rays.fill((start + (end - start) * start.z() / (start.z() - end.z())).normalized());
    cut.one_ray = true;
  }
  return cuts;
}

Evidence IdealRangesOnPrism(std::vector<Plane> faces, const Polygon& section, double depth_m,
                            const Pose& sensor_from_prism, const std::vector<Return>& returns) {
  const Pose target_from_sensor = sensor_from_prism.inverse();
  const Vector3 sensor = target_from_sensor.translation();
  Evidence evidence;
  evidence.planes = std::move(faces);
  for (const Return& sample : returns) {
    const Vector3 ray = target_from_sensor.linear() * sample.ray;
    for (int i = 0; i < std::ssize(evidence.planes); ++i) {
      const double range_m = RangeTo(evidence.planes[i], sensor, ray);
      const Vector3 point = sensor + range_m * ray;
      if (range_m > 0 && section.Outside(point.head<2>()).first < 1e-9 &&
          std::abs(point.z()) < depth_m / 2 + 1e-9)
        evidence.ranges.push_back({sample.ray, range_m, i});
    }
  }
  return evidence;
}

Evidence IdealRangesInRoom(const std::vector<Plane>& walls, const Pose& sensor_from_room,
                           const std::vector<Return>& returns) {
  constexpr double kLeastClearanceM = 0.3;
  const Pose room_from_sensor = sensor_from_room.inverse();
  const Vector3 sensor = room_from_sensor.translation();
  Evidence evidence;
  evidence.planes = walls;
  if (returns.empty() || std::ranges::any_of(walls, [&](const Plane& wall) {
        return wall.normal.dot(sensor) - wall.offset_m < kLeastClearanceM;
      }))
    return evidence;
  // A wall does not run on beyond the room.
  const double furthest_m = std::ranges::max(returns, {}, &Return::range_m).range_m;
  for (const Return& sample : returns) {
    RangeOnPlane nearest{sample.ray, furthest_m, -1};
    for (int i = 0; i < std::ssize(walls); ++i) {
      const double range_m = RangeTo(walls[i], sensor, room_from_sensor.linear() * sample.ray);
      if (range_m > 0 && range_m < nearest.range_m) nearest = {sample.ray, range_m, i};
    }
    if (nearest.plane >= 0) evidence.ranges.push_back(nearest);
  }
  return evidence;
}

}  // namespace boresight
