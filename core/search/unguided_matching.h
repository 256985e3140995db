#pragma once

#include <vector>

#include "core/solve/association.h"

namespace boresight {

// One way to take some of the things in a camera's images for things that other sensors saw.
struct CameraPoseHypothesis {
  struct Match {
    int candidate = 0;
    int hypothesis = 0;
  };

  Pose root_from_camera;
  // The first `places` are of different places in the image. A thing that stands in one place in
  // several shots agrees with itself under any pose, so the rest say nothing.
  std::vector<Match> matches;
  int places = 0;
  double evidence = 0;      // For it, on the scale of a chi-squared.
  double side_penalty = 0;  // As SidePenalty gives it.
  double range_m = 0;       // Of the first match.

  bool PutsTheCameraNear(const CameraPoseHypothesis& other) const;
};

// Pairs a camera's candidates, most of which are of no target, with the hypotheses of the sensors
// that are placed. Gives each pose of the camera once, in order of evidence less side penalty.
std::vector<CameraPoseHypothesis> MatchUnguided(const Rig& rig,
                                                const std::vector<Hypothesis>& candidates,
                                                const std::vector<Hypothesis>& hypotheses,
                                                const Association& so_far);

// Whether two poses of targets in a camera's frame cover about the same part of its image.
bool LookAlike(const TargetModel& a, const Pose& camera_from_a, const TargetModel& b,
               const Pose& camera_from_b);

}  // namespace boresight
