#pragma once

#include <string>
#include <vector>

#include "client/recording/track.h"

// Chooses the times of a recording at which to take shots.
namespace boresight::recording {

struct Moment {
  int64_t start_ns = 0;
  int64_t end_ns = 0;
  bool disturbed = false;  // Something else was moving.
  // For each track, its frames in the moment, from the middle outwards. None if it was not running.
  std::vector<std::vector<size_t>> frames = {};
  bool moving = false;  // The vehicle was under way.
};

inline int64_t Middle(const Moment& moment) {
  return moment.start_ns + (moment.end_ns - moment.start_ns) / 2;
}

struct MomentOptions {
  double still_s = 1;  // How long a pose is held at least.
  size_t most = 40;
  // Whether cameras show the targets, so that a scene which they see as still is still. In the dark
  // they do not.
  bool cameras_see_targets = true;
};

struct Moments {
  std::vector<Moment> chosen;  // In the order of time.
  int repeats = 0;             // Left out because they show a pose that another has.
  int beyond_most = 0;
};

// How far apart the frames of a track need to be for FindStillMoments.
inline double GlimpseSpacingS(const MomentOptions& options) { return 0.18 * options.still_s; }

// One for each pose that was held. Every track has at least one frame.
Moments FindStillMoments(const std::vector<const Track*>& tracks, const MomentOptions& options);

// Each track's nearest frame, if it is within `reach_s`.
Moment MomentAt(const std::vector<const Track*>& tracks, int64_t time_ns, double reach_s);

// A shot needs two sensors, unless there is only one.
bool HasEnoughSensors(const Moment& moment);

}  // namespace boresight::recording
