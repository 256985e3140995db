#include "core/sim/bay.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/sim/board_pair.h"

namespace boresight::sim {

Bay::Bay(const BayOptions& options)
    : recorder(options.rig.Mount(options.seed)),
      hall(Hall(recorder.random, std::max(5.0, options.far_m + 0.7))),
      target(options.board ? BoardAt(*options.board, Pose::Identity())
                           : Cardboard(recorder.random, Pose::Identity(), options.box_size_m)),
      options_(options) {
  Job& job = recorder.recording.job;
  if (options.board) {
    job.boards = {*options.board};
  } else {
    job.boxes = {{"box", options.box_size_m}};
  }
}

Pose Bay::AnyPlace() {
  Random& random = recorder.random;
  const Pose& ranger = recorder.WorldFrom(NameOf(options_.rig.lidar));
  const Vector3 viewer = (ranger.translation() + recorder.WorldFrom("camera").translation()) / 2;
  const double radius_m = target.size_m.norm() / 2;
  Vector3 centre;
  const auto in_view = [&](const Vector3& way) {
    return recorder.PixelOf("camera", centre + radius_m * way) &&
           recorder.PixelOf("camera", centre - radius_m * way);
  };
  // Move further away on each try, since a narrow field of view may not hold the target nearby.
  double further = 1;
  do {
    const double distance_m = further * random.Uniform(options_.near_m, options_.far_m);
    further *= 1.002;
    if (further > 2) throw std::invalid_argument("the camera cannot see a whole target");
    centre = viewer + distance_m * Vector3(1, random.Uniform(-0.35, 0.35), 0).normalized();
    // In the middle of the range sensor's fan.
    const Vector3 up = ranger.linear().col(2);
    centre.z() += up.dot(ranger.translation() - centre) / up.z() + random.Uniform(-0.15, 0.1);
  } while (!in_view(Vector3::UnitY()) || !in_view(Vector3::UnitZ()));
  if (!options_.board) return CornerTowards(random, centre, viewer);

  const Vector3 tilt_rad = random.InCube(Radians(35));
  const double bearing_rad = std::atan2(centre.y() - viewer.y(), centre.x() - viewer.x());
  const Vector3 facing_rad(Radians(90) + tilt_rad.x(), 0, bearing_rad - Radians(90) + tilt_rad.y());
  const double spin_rad = (target.outline->size() == 3 ? 0 : Radians(42)) + tilt_rad.z() / 3;
  return PoseFromXyzRpy(centre, facing_rad) * PoseFromXyzRpy(Vector3::Zero(), {0, 0, spin_rad});
}

Pose Bay::Roughly(const Pose& reference_from_target) {
  Vector6 error;
  error.head<3>() = recorder.random.InCube(0.1);
  error.tail<3>() = recorder.random.InCube(Radians(6));
  return Perturb(recorder.ReferenceFromWorld().inverse() * reference_from_target, error);
}

Scene Bay::Standing(const Pose& world_from_target) const {
  const Vector3 centre = world_from_target.translation();
  // A board's stand is behind it, however it leans.
  const Vector3 behind(options_.board ? 0.55 : 0, 0, 0);
  return {Moved(world_from_target, {target}).front(), Stand(centre + behind)};
}

void Bay::Shoot(const Pose& world_from_target) {
  Scene scene = hall;
  std::ranges::move(Standing(world_from_target), std::back_inserter(scene));
  recorder.Shoot(scene);
}

}  // namespace boresight::sim
