#include "core/assess/level_frame.h"

#include <cmath>

#include "core/geometry/sequential_ransac.h"
#include "core/geometry/thinning.h"

namespace boresight {
namespace {

// Only the picture and the advice depend on this guess. Cameras tend to be upright; a LiDAR may be
// either way up, and then the nearest level plane is taken for the floor.
Plane GuessFloor(const Solution& solution, const std::vector<Vector3>& points) {
  Vector3 up = Vector3::Zero();
  for (int sensor = 0; sensor < solution.inputs->sensors(); ++sensor) {
    if (solution.rig.sensors[sensor].is_camera && solution.estimate.sensors[sensor])
      up -= solution.PoseOf(sensor).linear().col(1);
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

}  // namespace

Pose LevelFrame(const Solution& solution, const std::optional<BodyResult>& body,
                const std::vector<Vector3>& points) {
  const Rig& rig = solution.rig;
  return body ? body->reference_from_body.inverse()
              : LevelOn(GuessFloor(solution, points), rig.sensors[rig.reference].is_camera);
}

}  // namespace boresight
