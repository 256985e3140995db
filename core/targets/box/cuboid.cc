#include "core/targets/box/cuboid.h"

#include <algorithm>
#include <cmath>

namespace boresight::box {
namespace {

double CornerSign(int corner, int axis) { return (corner >> axis & 1) != 0 ? 1 : -1; }

}  // namespace

Vector3 Cuboid::CornerInBox(int corner) const {
  return size_m.cwiseProduct(
             Vector3(CornerSign(corner, 0), CornerSign(corner, 1), CornerSign(corner, 2))) /
         2;
}

Vector3 Cuboid::FacesSeen() const {
  const Vector3 sensor = sensor_from_box.inverse().translation();
  return (sensor.array().abs() > size_m.array() / 2).select(sensor.cwiseSign(), 0);
}

std::vector<Cuboid::Edge> Cuboid::VisibleEdges() const {
  const Vector3 seen = FacesSeen();
  std::vector<Edge> edges;
  for (int start = 0; start < 8; ++start) {
    for (int axis = 0; axis < 3; ++axis) {
      if (CornerSign(start, axis) > 0) continue;
      const int end = start | 1 << axis;
      int faces = 0;
      for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
        faces += seen[other] == CornerSign(start, other) ? 1 : 0;
      }
      const bool points_in =
          Corner(start).cross(Corner(end)).dot(sensor_from_box.translation()) > 0;
      if (faces == 1) edges.push_back({start, end, points_in ? -1.0 : 1.0});
      if (faces == 2) edges.push_back({start, end, 0});
    }
  }
  return edges;
}

std::vector<std::array<Vector3, 2>> Cuboid::VisibleSegments() const {
  std::vector<std::array<Vector3, 2>> segments;
  for (const Edge& edge : VisibleEdges())
    segments.push_back({Corner(edge.start), Corner(edge.end)});
  return segments;
}

std::vector<Matrix3> Symmetries() {
  return {Matrix3::Identity(), Vector3(1, -1, -1).asDiagonal(), Vector3(-1, 1, -1).asDiagonal(),
          Vector3(-1, -1, 1).asDiagonal()};
}

std::array<Matrix3, 6> AxisOrders() {
  std::array<Matrix3, 6> turns;
  std::array order = {0, 1, 2};
  for (Matrix3& turn : turns) {
    turn << Vector3::Unit(order[0]), Vector3::Unit(order[1]), Vector3::Unit(order[2]);
    turn.col(2) *= turn.determinant();
    std::ranges::next_permutation(order);
  }
  return turns;
}

Evidence Resized(Evidence evidence, const Vector3& measured_m, const Vector3& stated_m) {
  const Vector3 scale = stated_m.cwiseQuotient(measured_m);
  for (Plane& face : evidence.planes) face.offset_m *= face.normal.cwiseAbs().dot(scale);
  for (RaysOnEdge& edge : evidence.edges) {
    edge.start_m = edge.start_m.cwiseProduct(scale);
    edge.end_m = edge.end_m.cwiseProduct(scale);
  }
  for (RayAtPoint& point : evidence.points) point.point_m = point.point_m.cwiseProduct(scale);
  return evidence;
}

}  // namespace boresight::box
