#include "core/targets/kinds.h"

#include "core/targets/box/cuboid.h"

namespace boresight {

std::vector<Vector2> StatedOutline(const BoardTarget& board) {
  if (!board.size_m) return board.vertices_m;
  Vector2 size_m = *board.size_m;
  if (const auto& checkers = board.checkerboard;
      checkers && checkers->offset_m.isZero() && !board.outline_from_images) {
    const int longer = checkers->inner_corners.x() - checkers->inner_corners.y();
    if (longer * (size_m.x() - size_m.y()) < 0) size_m.reverseInPlace();
  }
  return Polygon::Rectangle(size_m).vertices();
}

board::Shape ShapeOf(const BoardTarget& board) {
  std::optional<board::Pattern> pattern;
  if (const auto& checkers = board.checkerboard)
    pattern = {checkers->inner_corners, checkers->square_m, checkers->offset_m};
  return {StatedOutline(board), pattern};
}

std::vector<Vector3> CornersOf(const TargetModel& target, const Vector3& size_m) {
  std::vector<Vector3> corners;
  for (int i = 0; i < 8 && target.kind == TargetModel::Kind::kBox; ++i)
    corners.push_back(box::Cuboid{Pose::Identity(), size_m}.Corner(i));
  if (target.kind != TargetModel::Kind::kBoard) return corners;
  const Vector3 scale = size_m.cwiseQuotient(target.size_m);
  const Polygon print = Polygon::Rectangle(scale.z() * target.size_m.head<2>());
  for (const Vector2& vertex : target.outline_m.empty() ? print.vertices() : target.outline_m)
    corners.push_back(
        board::OnBoard(target.outline_m.empty() ? vertex : vertex.cwiseProduct(scale.head<2>())));
  return corners;
}

std::vector<TargetModel> RigTargets(const Job& job) {
  using Kind = TargetModel::Kind;
  std::vector<TargetModel> targets;
  for (const BoxTarget& box : job.boxes)
    targets.push_back({box.name, box.size_m, box::Symmetries()});
  for (const BoardTarget& board : job.boards) {
    const board::Shape shape = ShapeOf(board);
    const Vector2 bounds_m = shape.Bounds();
    targets.push_back({board.name,
                       {bounds_m.x(), bounds_m.y(),
                        (shape.pattern ? shape.pattern->Size() : bounds_m).maxCoeff()},
                       shape.symmetries,
                       Kind::kBoard,
                       shape.outlined ? shape.face.vertices() : std::vector<Vector2>(),
                       shape.pattern ? shape.pattern->square_m : 0,
                       board.outline_from_images});
  }
  const auto add_unsized = [&](const auto& list, Kind kind) {
    for (const auto& target : list)
      targets.push_back({target.name, Vector3::Ones(), {Matrix3::Identity()}, kind});
  };
  add_unsized(job.point_pairs, Kind::kBeams);
  add_unsized(job.control_fields, Kind::kField);
  add_unsized(job.laser_spots, Kind::kBeams);
  return targets;
}

}  // namespace boresight
