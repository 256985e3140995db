#include "core/solve/rig.h"

namespace boresight {

std::optional<PosePrior> Expect(const Rig& rig, int a, int b) {
  const Rig::Sensor& first = rig.sensors[a];
  const Rig::Sensor& second = rig.sensors[b];
  // A reference without a nominal is the nominals' origin, exactly.
  const auto placed = [&](int sensor) {
    return rig.sensors[sensor].nominal || sensor == rig.reference;
  };
  if (placed(a) && placed(b) && (rig.sensors[a == rig.reference ? b : a].nominal)) {
    const Pose a_from_b = first.nominal.value_or(Pose::Identity()).inverse() *
                          second.nominal.value_or(Pose::Identity());
    const int rough = (first.nominal ? 1 : 0) + (second.nominal ? 1 : 0);
    const double lever_m = first.nominal ? a_from_b.translation().norm() : 0;
    return PosePrior{a_from_b, true, rough * kNominalSlackM + lever_m * kNominalSlackRad,
                     rough * kNominalSlackRad};
  }
  if (first.previous && second.previous) {
    return PosePrior{first.previous->inverse() * *second.previous, false, kNominalSlackM,
                     kNominalSlackRad};
  }
  return std::nullopt;
}

std::optional<PosePrior> ExpectOrGuess(const Rig& rig, int a, int b) {
  const auto guess = [](const Pose& a_from_b) {
    return PosePrior{a_from_b, false, kNominalSlackM, kNominalSlackRad};
  };
  if (rig.sensors[a].guessed.contains(b)) return guess(rig.sensors[a].guessed.at(b));
  if (rig.sensors[b].guessed.contains(a)) return guess(rig.sensors[b].guessed.at(a).inverse());
  return Expect(rig, a, b);
}

}  // namespace boresight
