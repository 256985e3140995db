#include "core/assess/advice/ideal_evidence.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/polygon.h"
#include "core/targets/board/shape.h"
#include "core/targets/box/cuboid.h"
#include "core/targets/kinds.h"

namespace boresight::advice {
namespace {

RaysOnEdge Grazing(const Pose& sensor_from_target, const Vector3& start_m, const Vector3& end_m,
                   double outward) {
  const auto ray = [&](double along) -> Vector3 {
    return (sensor_from_target * (start_m + along * (end_m - start_m)).eval()).normalized();
  };
  return {start_m, end_m, {ray(0.21), ray(0.79)}, Matrix2::Identity(), outward};
}

// The range along a ray from a point to a plane; negative if it is behind.
double RangeTo(const Plane& plane, const Vector3& from, const Vector3& ray) {
  return (plane.offset_m - plane.normal.dot(from)) / plane.normal.dot(ray);
}

}  // namespace

std::vector<RaysOnEdge> IdealEdges(const TargetModel& target, const Pose& sensor_from_target) {
  constexpr double kLeastCosine = 0.55;
  std::vector<RaysOnEdge> edges;
  if (target.kind == TargetModel::Kind::kBox) {
    const box::Cuboid cuboid{sensor_from_target, target.size_m};
    if (cuboid.FacesSeen().lpNorm<1>() < 2) return edges;
    for (const auto& [start, end, outward] : cuboid.VisibleEdges()) {
      edges.push_back(
          Grazing(sensor_from_target, cuboid.CornerInBox(start), cuboid.CornerInBox(end), outward));
    }
    return edges;
  }
  if (sensor_from_target.inverse().translation().normalized().z() < kLeastCosine) return edges;
  const std::vector<Vector3> corners = CornersOf(target, target.size_m);
  for (size_t i = 0; i < corners.size(); ++i) {
    edges.push_back(Grazing(sensor_from_target, corners[i], corners[(i + 1) % corners.size()],
                            board::Outward(sensor_from_target)));
  }
  return edges;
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

Evidence IdealRanges(const TargetModel& target, const Pose& sensor_from_target,
                     const std::vector<Return>& returns) {
  const bool is_box = target.kind == TargetModel::Kind::kBox;
  const Pose target_from_sensor = sensor_from_target.inverse();
  const Vector3 sensor = target_from_sensor.translation();
  Evidence evidence;
  evidence.may_bow = !is_box;
  std::vector<Vector2> outline_m;
  if (is_box) {
    const Vector3 faces = box::Cuboid{sensor_from_target, target.size_m}.FacesSeen();
    for (int k = 0; k < 3; ++k) {
      if (faces[k] != 0)
        evidence.planes.push_back({faces[k] * Vector3::Unit(k), target.size_m[k] / 2});
    }
  } else {
    evidence.planes = {Plane()};
    for (const Vector3& corner : CornersOf(target, target.size_m))
      outline_m.emplace_back(corner.head<2>());
  }
  const Polygon face = is_box ? Polygon::Rectangle(target.size_m.head<2>()) : Polygon(outline_m);
  for (const Return& sample : returns) {
    const Vector3 ray = target_from_sensor.linear() * sample.ray;
    for (int i = 0; i < std::ssize(evidence.planes); ++i) {
      const double range_m = RangeTo(evidence.planes[i], sensor, ray);
      const Vector3 point = sensor + range_m * ray;
      if (range_m > 0 && face.Outside(point.head<2>()).first < 1e-9 &&
          std::abs(point.z()) < target.Extent().z() / 2 + 1e-9)
        evidence.ranges.push_back({sample.ray, range_m, i});
    }
  }
  return evidence;
}

Evidence IdealRanges(const std::vector<Plane>& walls, const Pose& sensor_from_room,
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

}  // namespace boresight::advice
