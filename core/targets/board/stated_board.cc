#include "core/targets/board/stated_board.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/inputs/require.h"
#include "core/targets/board/stated_marks.h"

namespace boresight::board {
namespace {

void CheckVertices(const std::vector<Vector2>& vertices_m, const std::string& field) {
  constexpr size_t kMostVertices = 12;
  Require(vertices_m.size() >= 3 && vertices_m.size() <= kMostVertices, field,
          fmt::format("it has {} vertices; give 3 to {}", vertices_m.size(), kMostVertices));
  for (const Vector2& vertex : vertices_m)
    Require(vertex.allFinite(), field, "its numbers must be finite");
  const std::vector<Vector2> hull = ConvexHull(vertices_m);
  Require(hull.size() == vertices_m.size(), field,
          "the outline must be convex, with each vertex given once and none on the line between "
          "two others");
  CheckLength(Polygon(hull).Diameter(), 8, field);
  Require(Polygon(hull).Width() >= 0.05, field, "the board must be at least 0.05 m wide");
}

void CheckCheckerboard(const BoardTarget& board, const std::string& field) {
  const Checkerboard& checkers = *board.checkerboard;
  Require(checkers.inner_corners.minCoeff() >= 3 && checkers.inner_corners.maxCoeff() <= 60,
          field + ".checkerboard.inner_corners",
          "count the places where four squares meet: 3 to 60 each way");
  CheckLength(checkers.square_m, 0.9, field + ".checkerboard.square_m");
  Require(checkers.square_m >= 0.005, field + ".checkerboard.square_m",
          "it must be at least 0.005");
  Require(checkers.offset_m.allFinite(), field + ".checkerboard.offset_m",
          "its numbers must be finite");
  const Shape shape = ShapeOf(board);
  // The outer squares may be cut short, but the corners must be on the board.
  const Polygon corners = Polygon::Rectangle(shape.pattern->Size().array() - 2 * checkers.square_m);
  for (const Vector2& corner : corners.vertices()) {
    Require(
        shape.face.Outside(corner + shape.pattern->centre_m).first < 0, field + ".checkerboard",
        "it does not fit on the board; check inner_corners, square_m, offset_m and the outline");
  }
}

}  // namespace

void CheckBoard(const BoardTarget& board) {
  const std::string field = "targets." + board.name;
  Require(board.vertices_m.empty() || !board.size_m, field, "give vertices_m or size_m, not both");
  const auto patterns =
      std::ranges::count(std::array{board.checkerboard.has_value(), board.charuco.has_value(),
                                    board.aprilgrid.has_value(), board.markers.has_value()},
                         true);
  Require(patterns <= 1, field, "give only one of checkerboard, charuco, aprilgrid and markers");
  Require(!board.vertices_m.empty() || board.size_m || patterns > 0, field,
          "give its size_m, its vertices_m or its checkerboard, or else its charuco, aprilgrid or "
          "markers");
  if (board.size_m) {
    CheckLength(board.size_m->maxCoeff<Eigen::PropagateNaN>(), 5, field + ".size_m");
    Require(board.size_m->minCoeff() >= 0.05, field + ".size_m",
            "give two sides in metres, each at least 0.05");
  }
  if (!board.vertices_m.empty()) CheckVertices(board.vertices_m, field + ".vertices_m");
  CheckCodes(board, field);
  if (board.holes) CheckHoles(*board.holes, field + ".holes");
  if (board.checkerboard) CheckCheckerboard(board, field);
  CheckMarksFit(board, ShapeOf(board), field);
}

std::vector<Vector2> StatedOutline(const BoardTarget& board) {
  if (!board.size_m) return board.vertices_m;
  Vector2 size_m = *board.size_m;
  if (const auto& checkers = board.checkerboard;
      checkers && checkers->offset_m.isZero() && !board.outline_from_images && !board.holes) {
    const int longer = checkers->inner_corners.x() - checkers->inner_corners.y();
    if (longer * (size_m.x() - size_m.y()) < 0) size_m.reverseInPlace();
  }
  return Polygon::Rectangle(size_m).vertices();
}

Shape ShapeOf(const BoardTarget& board) {
  std::optional<Pattern> pattern;
  if (const auto& checkers = board.checkerboard)
    pattern = {checkers->inner_corners, checkers->square_m, checkers->offset_m};
  return {StatedOutline(board), pattern, CodeLayoutOf(board), board.holes.value_or(Holes())};
}

}  // namespace boresight::board
