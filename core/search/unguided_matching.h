#pragma once

#include <vector>

#include "core/solve/association.h"

namespace boresight {

// A pose for a camera, from matching some of its candidates to the hypotheses of other sensors.
struct CameraPoseHypothesis {
  struct Match {
    int candidate = 0;
    int hypothesis = 0;
  };

  Pose root_from_camera;
  // The first `places` are of different places in the image. An object that stands in one place in
  // several shots agrees with itself under any pose, so the rest add no support.
  std::vector<Match> matches;
  int places = 0;
  double support = 0;       // On the scale of a chi-squared; higher is better.
  double side_penalty = 0;  // As SidePenalty gives it.
  double range_m = 0;       // Of the first match.

  bool PutsTheCameraNear(const CameraPoseHypothesis& other) const;
};

// Matches a camera's candidates, most of which are of no target, with the hypotheses of the sensors
// that are placed. Gives each pose of the camera once, in order of support less side penalty.
std::vector<CameraPoseHypothesis> MatchUnguided(const Rig& rig,
                                                const std::vector<Hypothesis>& candidates,
                                                const std::vector<Hypothesis>& hypotheses,
                                                const Association& association);

// Whether two poses of targets in a camera's frame cover about the same part of its image.
bool LookAlike(const TargetModel& a, const Pose& camera_from_a, const TargetModel& b,
               const Pose& camera_from_b);

}  // namespace boresight
