#pragma once

#include <vector>

#include "client/recording/moments.h"

namespace boresight::recording {

// Chooses shots of the surroundings from the recording of a drive.
class Drive {
 public:
  // From this many shots on, a check of real roads raised no false alarm.
  static constexpr size_t kEnoughStops = 4;
  static constexpr size_t kUsualShots = 8;
  // Under way, a sensor whose nearest frame is further off than this is left out of the shot.
  static constexpr double kMostApartS = 0.1;

  // `glimpsed` has each sensor's frames about GlimpseSpacingS apart, and `all` has every frame of
  // the same sensors. No track is empty.
  Drive(std::vector<const Track*> glimpsed, std::vector<const Track*> all,
        const MomentOptions& options);

  // Varied and well-structured moments, in the order of time. They are all stops if there are
  // enough of those, or if `only_stops`. Their frames are indices into `all`.
  std::vector<Moment> Choose(bool only_stops) const;

  // Whether the vehicle stood still then.
  bool IsAtRest(int64_t time_ns) const;

  // The slowest sensor's frame that is nearest to a time, and the others' that are nearest to that.
  Moment UnderWayAt(int64_t time_ns) const;

 private:
  struct Rating {
    double structure = 0;
    double pace = 0;  // The share of its cells that the next frame changes.
  };
  struct Candidate {
    Moment moment;
    double structure = 0;
    double merit = 0;
  };

  std::vector<bool> RateFrames(const Track& track);
  Candidate Rate(Moment moment) const;
  std::vector<Candidate> Stops() const;
  std::vector<Candidate> UnderWay() const;
  bool AreDistinct(const Moment& a, const Moment& b) const;
  void AddVaried(const std::vector<Candidate>& candidates, std::vector<Moment>& chosen) const;

  std::vector<const Track*> glimpsed_;
  std::vector<const Track*> all_;
  MomentOptions options_;
  size_t slowest_ = 0;
  std::vector<std::vector<Rating>> ratings_;  // Of each glimpsed frame.
  std::vector<Moment> stops_;                 // Their frames are indices into glimpsed_.
};

}  // namespace boresight::recording
