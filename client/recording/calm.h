#pragma once

#include <deque>
#include <vector>

#include "client/recording/changes.h"
#include "client/recording/track.h"

namespace boresight::recording {

// What one sensor sees over a while, from worst to best.
enum class Calm : uint8_t {
  kShaken,   // Much of the view changes.
  kBusy,     // Something moves.
  kSettled,  // Something moves, but apart from it stands a thing that is not always there.
  kStill,
};

// Judges the stretches of one track.
class CalmMeter {
 public:
  explicit CalmMeter(const Track& track);

  // For each step from a frame to the next: the best of all stretches of this length that hold it.
  std::vector<Calm> Steps(double stretch_s) const;

  // The first of these frames, without whatever moves before the last.
  View SteadyPart(size_t first, size_t last) const;

 private:
  struct Verdict {
    Calm calm;
    Mask unsteady;
  };
  Verdict Judge(const std::deque<View>& stretch) const;
  Mask Foreground(const View& view) const;
  bool IsAnObject(const View& view, const std::vector<int>& patch) const;

  const Track& track_;
  View background_;
};

}  // namespace boresight::recording
