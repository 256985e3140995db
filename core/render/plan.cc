#include "core/render/plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/geometry/sequential_ransac.h"
#include "core/geometry/thinning.h"
#include "core/targets/kinds.h"

namespace boresight {
namespace {

// Only the picture and the advice depend on this guess. Cameras tend to be upright; a LiDAR may be
// either way up, and then the nearest level plane is taken for the floor.
Plane GuessFloor(const Inputs& inputs, const Estimate& estimate,
                 const std::vector<Vector3>& points) {
  Vector3 up = Vector3::Zero();
  for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
    if (inputs.rig().sensors[sensor].is_camera && estimate.sensors[sensor])
      up -= estimate.model.reference_from_sensor[sensor].linear().col(1);
  }
  const bool signed_guess = up.norm() > 0.5;
  up = signed_guess ? up.normalized() : Vector3::UnitZ();
  Plane floor{up, -1e3};
  for (const PlaneSegment& segment :
       FindPlanes(Thinned(points, 1500),
                  {.threshold_m = 0.05, .min_inliers = 100, .max_incidence_rad = Radians(90)})) {
    const double cosine = segment.plane.normal.dot(up);
    if ((signed_guess ? cosine : std::abs(cosine)) > 0.85 &&
        (floor.offset_m == -1e3 || !signed_guess) && segment.plane.offset_m > floor.offset_m) {
      floor = segment.plane;
    }
  }
  return floor;
}

// Keeps the reference's forward axis pointing up the page.
Pose LevelOn(const Plane& floor, bool reference_is_camera) {
  Vector3 forward = Vector3::Unit(reference_is_camera ? 2 : 0);
  if (std::abs(forward.dot(floor.normal)) > 0.9) forward = Vector3::UnitY();
  const Vector3 left = floor.normal.cross(forward).normalized();
  Matrix3 axes;
  axes << left.cross(floor.normal), left, floor.normal;
  return MakePose(axes, floor.offset_m * floor.normal).inverse();
}

double HalfView(const Camera& camera) {
  // A lens may fold back before the image's side.
  for (int percent = 100; percent > 0; percent -= 5) {
    const auto ray =
        camera.Unproject({camera.intrinsics().cx * (1 - percent / 100.0), camera.intrinsics().cy});
    if (ray) return std::acos(ray->z());
  }
  return Radians(1);
}

}  // namespace

Pose LevelFrame(const Inputs& inputs, const Estimate& estimate,
                const std::optional<BodyResult>& body, const std::vector<Vector3>& points) {
  const Rig& rig = inputs.rig();
  return body ? body->reference_from_body.inverse()
              : LevelOn(GuessFloor(inputs, estimate, points), rig.sensors[rig.reference].is_camera);
}

Plan LayOutPlan(const Inputs& inputs, const Estimate& estimate,
                const std::optional<BodyResult>& body, const std::vector<FusedPoint>& cloud) {
  const Rig& rig = inputs.rig();
  const Parameters& model = estimate.model;
  constexpr size_t kMostPoints = 20'000;
  std::vector<Vector3> points;
  for (const FusedPoint& point : Thinned(cloud, kMostPoints)) points.push_back(point.position_m);
  const Pose plan_from_reference = LevelFrame(inputs, estimate, body, points);
  Plan plan;
  plan.title = body ? "From above, in the body frame"
                    : fmt::format("From above, around '{}'", rig.sensors[rig.reference].name);
  if (body) {
    const Vector2 half_m(body->length_m / 2, body->width_m / 2);
    plan.body = Eigen::AlignedBox2d(-half_m, half_m).translated(Vector2(body->centre_x_m, 0));
    for (const BodyBoard& board : inputs.job().body_boards) {
      const Vector3 centre = plan_from_reference * body->boards.at(board.name);
      const bool at_an_end = board.side == Side::kFront || board.side == Side::kRear;
      const Vector3 half =
          board.size_m.value_or(Vector2::Ones()).maxCoeff() / 2 * Vector3::Unit(at_an_end ? 1 : 0);
      plan.targets.push_back({board.name, {centre - half, centre + half}});
    }
  }
  for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
    if (!estimate.sensors[sensor]) continue;
    plan.sensors.push_back({rig.sensors[sensor].name,
                            plan_from_reference * model.reference_from_sensor[sensor],
                            rig.sensors[sensor].is_camera ? HalfView(inputs.camera(sensor)) : 0});
  }
  const bool one_shot = std::ranges::all_of(
      model.placements, [&](const Placement& p) { return p.shot == model.placements[0].shot; });
  for (const Placement& placement : model.placements) {
    const TargetModel& stated = rig.targets[placement.target];
    if (!stated.Measured()) continue;
    Plan::Target& target = plan.targets.emplace_back();
    target.name =
        one_shot ? stated.name : fmt::format("{} (shot {})", stated.name, placement.shot + 1);
    for (const Vector3& corner : CornersOf(stated, stated.size_m))
      target.corners.push_back(plan_from_reference * placement.reference_from_target * corner);
  }
  // Whatever stands on the floor, to a little above the reference.
  const double top_m = plan_from_reference.translation().z() + 0.5;
  for (const Vector3& point : points) {
    const Vector3 place = plan_from_reference * point;
    if (place.z() > std::max(0.15, top_m - 3) && place.z() < top_m)
      plan.surroundings.push_back(place);
  }
  return plan;
}

}  // namespace boresight
