#include "core/solve/pose_prior.h"

#include "core/solve/thresholds.h"

namespace boresight {

using thresholds::kNominalSlackM;
using thresholds::kNominalSlackRad;

std::optional<PosePrior> StatedPosePrior(const Rig& rig, int a, int b) {
  const Rig::Sensor& first = rig.sensors[a];
  const Rig::Sensor& second = rig.sensors[b];
  const auto between = [&](const Pose& shared_from_a, const Pose& shared_from_b) {
    return (shared_from_a * first.PointsFromRays()).inverse() * shared_from_b *
           second.PointsFromRays();
  };
  // A reference without a nominal is exactly at the nominals' origin.
  const auto placed = [&](int sensor) {
    return rig.sensors[sensor].nominal || sensor == rig.reference;
  };
  if (placed(a) && placed(b) && (rig.sensors[a == rig.reference ? b : a].nominal)) {
    const Pose a_from_b = between(first.nominal.value_or(Pose::Identity()),
                                  second.nominal.value_or(Pose::Identity()));
    // Each nominal adds its slack, and an error in its rotation swings the other sensor, or its own
    // rays' origin, about it.
    const int nominals = (first.nominal ? 1 : 0) + (second.nominal ? 1 : 0);
    const double lever_m = (first.nominal ? (first.origin_m + a_from_b.translation()).norm() : 0) +
                           (second.nominal ? second.origin_m.norm() : 0);
    return PosePrior{a_from_b, true, nominals * kNominalSlackM + lever_m * kNominalSlackRad,
                     nominals * kNominalSlackRad};
  }
  if (first.previous && second.previous)
    return FoundPosePrior(between(*first.previous, *second.previous));
  return std::nullopt;
}

PosePrior FoundPosePrior(const Pose& a_from_b) {
  return {a_from_b, false, kNominalSlackM, kNominalSlackRad};
}

std::optional<PosePrior> FindPosePrior(const Rig& rig, const UnguidedPoses& unguided, int a,
                                       int b) {
  const auto relates = [&](int camera, int sensor) {
    return unguided.contains(camera) && unguided.at(camera).contains(sensor);
  };
  if (relates(a, b)) return FoundPosePrior(unguided.at(a).at(b));
  if (relates(b, a)) return FoundPosePrior(unguided.at(b).at(a).inverse());
  return StatedPosePrior(rig, a, b);
}

}  // namespace boresight
