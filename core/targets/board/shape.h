#pragma once

#include <optional>
#include <vector>

#include "core/geometry/plane.h"
#include "core/geometry/polygon.h"

namespace boresight::board {

inline Vector3 OnBoard(const Vector2& place) { return {place.x(), place.y(), 0}; }

// RaysOnEdge::outward, for a side that runs counter-clockwise.
inline double Outward(const Pose& sensor_from_board) {
  return sensor_from_board.linear().col(2).dot(sensor_from_board.translation()) < 0 ? 1 : -1;
}

constexpr double kWidestBorderM = 0.35;  // Around a checkerboard whose outline is not stated.

struct Pattern {
  Eigen::Vector2i inner_corners;
  double square_m = 0;
  Vector2 centre_m = Vector2::Zero();

  Vector2 Size() const { return square_m * (inner_corners.array() + 1).cast<double>(); }
};

// A board in the plane z = 0 of its frame, with the origin at its centroid. All sensors on a
// vehicle see the same face, and z points towards them. The exception is an outline without mirror
// symmetry, which may be seen from either face, because the job does not say which face it
// describes.
struct Shape {
  // `vertices_m` may be in either order and about any origin. The pattern's centre is given
  // relative to the centre of their bounding box. With no vertices, the face is the pattern's
  // rectangle.
  Shape(const std::vector<Vector2>& vertices_m, std::optional<Pattern> checkers);

  Polygon face;
  bool outlined = false;  // Whether the board ends where the face does.
  std::optional<Pattern> pattern;
  std::vector<Matrix3> symmetries;  // The rotations about z that leave the face the same.
  bool handed = false;              // Whether it differs from its mirror image.

  // The face as a sensor may see it: as it is and, if it is handed, turned over.
  std::vector<Matrix3> Faces() const;
  Vector2 Bounds() const;
};

// The polygon after a rotation that keeps it in z = 0.
Polygon Turned(const Polygon& polygon, const Matrix3& turn);

// Whether two poses of a board put its face in about the same place, the same way round.
bool SameWayRound(const Shape& shape, const Pose& a, const Pose& b, double within_rad);

}  // namespace boresight::board
