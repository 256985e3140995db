#include "core/targets/board/shape.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace boresight::board {
namespace {

Eigen::AlignedBox2d BoundsOf(const std::vector<Vector2>& points) {
  Eigen::AlignedBox2d bounds;
  for (const Vector2& point : points) bounds.extend(point);
  return bounds;
}

// The face with its centroid at the origin, so that its symmetries are rotations about the origin.
// The centre of the bounding box would do for a rectangle, but not for an equilateral triangle.
Polygon Centred(std::vector<Vector2> vertices_m, std::optional<Pattern>& pattern) {
  if (vertices_m.empty()) {
    pattern->centre_m.setZero();
    return Polygon::Rectangle(pattern->Size());
  }
  vertices_m = ConvexHull(vertices_m);
  const Vector2 centroid = Polygon(vertices_m).Centroid();
  if (pattern) pattern->centre_m += BoundsOf(vertices_m).center() - centroid;
  for (Vector2& vertex : vertices_m) vertex -= centroid;
  return Polygon(vertices_m);
}

// The rotations about z that map one polygon on to another, to the accuracy of a tape measure.
std::vector<Matrix3> TurnsOnTo(const Polygon& from, const Polygon& to) {
  constexpr double kSameM = 0.0015;
  std::vector<Matrix3> turns;
  for (int shift = 0; shift < from.size(); ++shift) {
    const double angle =
        std::atan2(Cross(from.Vertex(0), to.Vertex(shift)), from.Vertex(0).dot(to.Vertex(shift)));
    bool same = true;
    for (int i = 0; i < from.size(); ++i)
      same = same &&
             (Eigen::Rotation2Dd(angle) * from.Vertex(i) - to.Vertex(i + shift)).norm() < kSameM;
    if (same) turns.push_back(RotationFromVector({0, 0, angle}));
  }
  return turns;
}

Matrix3 TurnOver() { return Vector3(1, -1, -1).asDiagonal(); }

}  // namespace

Shape::Shape(const std::vector<Vector2>& vertices_m, std::optional<Pattern> checkers)
    : face(Centred(vertices_m, checkers)),
      outlined(!vertices_m.empty()),
      pattern(std::move(checkers)),
      symmetries(TurnsOnTo(face, face)),
      handed(TurnsOnTo(Turned(face, TurnOver()), face).empty()) {}

std::vector<Matrix3> Shape::Faces() const {
  if (!handed) return {Matrix3::Identity()};
  return {Matrix3::Identity(), TurnOver()};
}

Vector2 Shape::Bounds() const { return BoundsOf(face.vertices()).sizes(); }

Polygon Turned(const Polygon& polygon, const Matrix3& turn) {
  std::vector<Vector2> vertices;
  for (const Vector2& vertex : polygon.vertices())
    vertices.emplace_back(turn.topLeftCorner<2, 2>() * vertex);
  if (turn(2, 2) < 0) std::ranges::reverse(vertices);
  return Polygon(vertices);
}

bool SameWayRound(const Shape& shape, const Pose& a, const Pose& b, double within_rad) {
  return (a.translation() - b.translation()).norm() < shape.face.Width() / 2 &&
         std::ranges::any_of(
             shape.symmetries,
             [&](const Matrix3& turn) {
               return VectorFromRotation(turn * a.linear().transpose() * b.linear()).norm() <
                      within_rad;
             });
}

}  // namespace boresight::board
