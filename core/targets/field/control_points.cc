#include "core/targets/field/control_points.h"

#include <fmt/format.h>

#include "core/formats/point_tables.h"
#include "core/inputs/require.h"
#include "core/solve/thresholds.h"

namespace boresight::field {

ControlPoints::ControlPoints(const ControlField& stated) {
  const Vector3 mirror(1, stated.left_handed ? -1 : 1, 1);
  for (const SurveyedPoint& point : ReadSurveyInUnit(stated.points, stated.metres_per_unit)) {
    indices[point.id] = ids.size();
    ids.push_back(point.id);
    points_m.emplace_back(stated.metres_per_unit * mirror.cwiseProduct(point.position));
  }
  Require(points_m.size() >= thresholds::kLeastResectionPoints, stated.points.name,
          fmt::format("it has {} points; give at least {}", points_m.size(),
                      thresholds::kLeastResectionPoints));
  const PlaneFit spread = FitPlane(points_m);
  Require(spread.spread_m[2] < 100, stated.points.name,
          "its points spread over hundreds of metres, so they are probably in millimetres; give "
          "the target `unit: mm`");
  Require(spread.spread_m[2] > 0.02, stated.points.name,
          "its points are all within centimetres of each other; if they are in metres, give the "
          "target `unit: m`");
  Require(spread.spread_m[1] > 0.01 * spread.spread_m[2], stated.points.name,
          "its points lie along one line; survey some away from it");
  for (Vector3& point : points_m) point -= spread.centroid;
  walls = stated.walls;
  if (walls.empty()) walls = {{Vector3::UnitX(), 0}, {Vector3::UnitY(), 0}, {Vector3::UnitZ(), 0}};
  for (Plane& wall : walls) {
    const double length = wall.normal.norm();
    wall.normal = mirror.cwiseProduct(wall.normal) / length;
    wall.offset_m = wall.offset_m / length - wall.normal.dot(spread.centroid);
  }
}

}  // namespace boresight::field
