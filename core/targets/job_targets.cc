#include "core/targets/job_targets.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/inputs/require.h"
#include "core/targets/kinds.h"

namespace boresight {
namespace {

template <typename Target>
const Target* Named(const std::vector<Target>& targets, const std::string& name) {
  const auto found = std::ranges::find(targets, name, &Target::name);
  return found == targets.end() ? nullptr : &*found;
}

void CheckBody(const Job& job) {
  std::set<Side> sides;
  for (const BodyBoard& board : job.body_boards) {
    const std::string field = "targets." + board.name;
    Require(sides.insert(board.side).second, field + ".side",
            "another board is at that side; give each side one");
    if (board.standoff_m != 0) CheckLength(board.standoff_m, 5, field + ".standoff_m");
    if (!board.size_m) continue;
    for (const double side_m : *board.size_m) CheckLength(side_m, 2.5, field + ".size_m");
  }
  Require(sides.empty() || sides.size() == 4, "targets",
          "the body needs a body_board at each of front, rear, left and right");
  Require(sides.empty() || std::ranges::count(job.sensors, SensorKind::kLidar, &Sensor::kind) > 0,
          "sensors", "the body is measured by a LiDAR; list one");
  if (job.rear_overhang_m) {
    Require(!sides.empty(), "body.rear_overhang_m",
            "it needs the four body_board targets; add them, or remove it");
    if (*job.rear_overhang_m != 0) CheckLength(*job.rear_overhang_m, 8, "body.rear_overhang_m");
  }
}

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

void CheckBoard(const BoardTarget& board) {
  const std::string field = "targets." + board.name;
  Require(board.vertices_m.empty() || !board.size_m, field, "give vertices_m or size_m, not both");
  Require(!board.vertices_m.empty() || board.size_m || board.checkerboard, field,
          "give its size_m, its vertices_m or its checkerboard");
  if (board.size_m) {
    CheckLength(board.size_m->maxCoeff<Eigen::PropagateNaN>(), 5, field + ".size_m");
    Require(board.size_m->minCoeff() >= 0.05, field + ".size_m",
            "give two sides in metres, each at least 0.05");
  }
  if (!board.vertices_m.empty()) CheckVertices(board.vertices_m, field + ".vertices_m");
  if (!board.checkerboard) return;
  const Checkerboard& checkers = *board.checkerboard;
  Require(checkers.inner_corners.minCoeff() >= 3 && checkers.inner_corners.maxCoeff() <= 60,
          field + ".checkerboard.inner_corners",
          "count the places where four squares meet: 3 to 60 each way");
  CheckLength(checkers.square_m, 0.9, field + ".checkerboard.square_m");
  Require(checkers.square_m >= 0.005, field + ".checkerboard.square_m",
          "it must be at least 0.005");
  Require(checkers.offset_m.allFinite(), field + ".checkerboard.offset_m",
          "its numbers must be finite");
  const board::Shape shape = ShapeOf(board);
  // The outer squares may be cut short, but the corners must be on the board.
  const Polygon corners = Polygon::Rectangle(shape.pattern->Size().array() - 2 * checkers.square_m);
  for (const Vector2& corner : corners.vertices()) {
    Require(
        shape.face.Outside(corner + shape.pattern->centre_m).first < 0, field + ".checkerboard",
        "it does not fit on the board; check inner_corners, square_m, offset_m and the outline");
  }
}

void CheckPairs(const Job& job, const PointPairs& pairs) {
  const Sensor* ranging = Named(job.sensors, pairs.range_sensor);
  const Sensor* camera = Named(job.sensors, pairs.camera);
  Require(ranging != nullptr && camera != nullptr && ranging->kind != SensorKind::kCamera &&
              camera->kind == SensorKind::kCamera,
          fmt::format("targets.{}.between", pairs.name),
          "name one of the job's range sensors and one of its cameras");
}

void CheckField(const ControlField& field) {
  const std::string walls = fmt::format("targets.{}.walls", field.name);
  Require(field.metres_per_unit > 0, fmt::format("targets.{}.unit", field.name),
          "it must be m or mm");
  Require(field.walls.empty() || (field.walls.size() >= 3 && field.walls.size() <= 24), walls,
          "give 3 to 24, the floor among them");
  for (const Plane& wall : field.walls) {
    Require(std::isfinite(wall.offset_m) && std::abs(wall.normal.norm() - 1) < 0.02, walls,
            "each must be [nx, ny, nz, d_m], with a normal of unit length");
  }
}

void CheckClicks(const std::vector<Vector2>& clicks, const std::string& field) {
  constexpr double kLeastApartPx = 3;
  std::vector<Vector3> flat;
  for (const Vector2& click : clicks) {
    Require(click.allFinite(), field, "its numbers must be finite");
    for (const Vector3& earlier : flat) {
      Require((earlier.head<2>() - click).norm() >= kLeastApartPx, field,
              fmt::format("two clicks are both at about ({:g}, {:g}); click each corner once",
                          click.x(), click.y()));
    }
    flat.emplace_back(click.x(), click.y(), 0);
  }
  Require(FitPlane(flat).spread_m[1] >= kLeastApartPx, field,
          "the clicks lie along one line; turn the target so that more of it shows, and click its "
          "corners");
}

void CheckClickCount(const Job& job, const std::string& target, size_t clicks,
                     const std::string& field) {
  if (const BoardTarget* board = Named(job.boards, target)) {
    const size_t vertices = StatedOutline(*board).size();
    Require(vertices > 0, field,
            "clicks are on a board's outline, which this one does not state; remove them");
    Require(clicks >= std::max<size_t>(vertices - 1, 3) && clicks <= vertices, field,
            fmt::format("it has {} clicks; click the board's {} vertices", clicks, vertices));
  } else {
    Require(Named(job.boxes, target) != nullptr, field,
            "only a box or a board has corners to click; remove them");
    Require(clicks >= 5 && clicks <= 7, field,
            fmt::format("it has {} clicks; click the six or seven corners of the box that show",
                        clicks));
  }
}

}  // namespace

void CheckTargets(const Job& job) {
  for (const BoxTarget& box : job.boxes) {
    const std::string field = fmt::format("targets.{}.size_m", box.name);
    CheckLength(box.size_m.maxCoeff<Eigen::PropagateNaN>(), 5, field);
    Require(box.size_m.minCoeff() >= 0.05, field, "give three edges in metres, each at least 0.05");
  }
  CheckBody(job);
  std::ranges::for_each(job.boards, CheckBoard);
  std::ranges::for_each(job.control_fields, CheckField);
  for (const PointPairs& pairs : job.point_pairs) CheckPairs(job, pairs);
  Require(job.laser_spots.size() <= 1, "targets",
          "one laser_spots serves every sensor; remove the others");
  for (const SlitBox& box : job.slit_boxes) {
    CheckLength(box.width_m, 5, fmt::format("targets.{}.width_m", box.name));
    CheckLength(box.depth_m, 5, fmt::format("targets.{}.depth_m", box.name));
  }
}

void CheckHint(const Job& job, const Sensor& sensor, const std::string& target, const Hint& hint,
               const std::string& field) {
  const bool camera = sensor.kind == SensorKind::kCamera;
  Require(!camera || Named(job.body_boards, target) == nullptr, field,
          "only LiDARs measure a body_board; move the hint to one");
  Require(camera || hint.corners_px.empty(), field, "corners_px is for cameras; use crop_m");
  Require(!camera || !hint.crop_m, field, "crop_m is for LiDARs; use corners_px");
  Require(!hint.points_px || (camera && Named(job.control_fields, target) != nullptr), field,
          "points_px is for a camera's view of a control_field; remove it");
  if (!hint.corners_px.empty()) {
    CheckClickCount(job, target, hint.corners_px.size(), field + ".corners_px");
    CheckClicks(hint.corners_px, field + ".corners_px");
  }
  if (hint.crop_m) {
    // A scanner's crop may be flat.
    const int axes = sensor.kind == SensorKind::kScanner ? 2 : 3;
    Require((hint.crop_m->sizes().head(axes).array() > 0).all(), field + ".crop_m",
            "min must be below max on every axis");
  }
}

}  // namespace boresight
