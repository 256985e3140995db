#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/scene/pair_fit.h"
#include "core/solve/link_agreement.h"

namespace boresight {

// What became of the surroundings as evidence.
struct SceneOutcome {
  enum class Use {
    kJoined,     // It is in the adjustment.
    kSuspected,  // So it is, but it leans against the targets by enough to matter.
    kSetAside,   // It differs from the targets, but by too little to matter.
    kDisagrees,  // It contradicts the targets, and the poses are theirs alone.
  };
  struct Pair {
    PairFit fit;
    int sensor = 0;  // The one of the two that was fitted to the other.
    Use use = Use::kJoined;
    std::optional<LinkAgreement> agreement = {};  // If the targets place both.
    // Then Difference(by the scene, by the targets) of whichever of the two is not the reference.
    Vector6 shift = Vector6::Zero();

    int Other() const { return fit.link.a + fit.link.b - sensor; }
    // The one whose pose it moves, since the reference stays.
    int Moved(int reference) const { return sensor == reference ? Other() : sensor; }
    // Of the pose between the two, by the scene alone.
    PoseError Error() const { return {.covariance = fit.link.covariance.topLeftCorner<6, 6>()}; }
    bool IsJoined() const { return use == Use::kJoined || use == Use::kSuspected; }
  };
  // Why nothing was matched for a sensor.
  enum class Miss { kNoPartner, kNoPrior, kNoMatch };

  std::vector<Pair> pairs = {};
  std::map<int, Miss> misses = {};
  // The cameras among those that had edges enough to match at the right pose.
  std::vector<int> should_have_matched = {};
  // For each sensor that the targets place, its error before the scene was joined.
  std::map<int, PoseError> by_targets = {};
};

}  // namespace boresight
