#pragma once

#include <map>
#include <vector>

#include "client/recording/moments.h"

namespace boresight::recording {

// Gathers the times in which every sensor that is running is calm.
class CalmTimes {
 public:
  // For each track, whether each step from a frame to the next is calm.
  using Steps = std::vector<std::vector<bool>>;

  CalmTimes(const std::vector<const Track*>& tracks, double still_s)
      : tracks_(tracks), still_s_(still_s) {}

  // A time that holds one from an earlier call is left out, so start with the strictest test.
  void AddWhere(const Steps& is_calm, bool disturbed);

  // In the order of time. They do not overlap.
  std::vector<Moment> Moments() const;

 private:
  void Add(const Moment& calm);
  Moment WhileRunning(Moment moment) const;
  std::vector<size_t> FramesIn(const Track& track, const Moment& moment, const Moment& calm) const;

  const std::vector<const Track*>& tracks_;
  double still_s_;
  std::map<int64_t, Moment> by_start_;
};

}  // namespace boresight::recording
