#pragma once

#include <optional>

#include "core/sim/recorder.h"

namespace boresight::sim {

struct BayOptions {
  uint32_t seed = 1;
  PairRig rig = {};
  std::optional<BoardTarget> board = {};  // Without one, the target is a box named "box".
  Vector3 box_size_m = {0.75, 0.55, 0.4};
  double near_m = 2;  // For a target that is placed at random.
  double far_m = 4.5;
};

// A hall in which a technician moves one target about, a shot at a time. The job has no hints.
class Bay {
 public:
  explicit Bay(const BayOptions& options);

  // A random pose at which both sensors see the target well: a box with a corner towards them, or a
  // board standing on a corner and tilted by up to 35 degrees each way.
  Pose AnyPlace();

  // A world pose that is as near to the given one as a person would get by eye.
  Pose Roughly(const Pose& reference_from_target);

  // The target, on a stand.
  Scene Standing(const Pose& world_from_target) const;

  // Records a shot of the hall with the target in it.
  void Shoot(const Pose& world_from_target);

  Recorder recorder;
  Scene hall;
  Block target;

 private:
  BayOptions options_;
};

}  // namespace boresight::sim
