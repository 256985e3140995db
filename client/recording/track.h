#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/recording/glimpse.h"
#include "client/recording/recording.h"

namespace boresight::recording {

struct Frame {
  int64_t time_ns = 0;
  Place place;
  uint64_t glimpse = 0;  // Its number in the track.
};

// Some of one sensor's frames. Their glimpses wait on disk, so that hours of them need no memory.
class Track {
 public:
  // Either every frame has a glimpse, or none.
  void Add(int64_t time_ns, const Place& place, const Glimpse* glimpse);

  // Puts them in order, and keeps those between these times.
  void Trim(int64_t from_ns, int64_t to_ns);

  const std::vector<Frame>& frames() const { return frames_; }
  Glimpse GlimpseAt(size_t index) const;
  Glimpse::Of of() const { return of_; }

  // The index of the frame that is nearest to a time. There must be one.
  size_t Nearest(int64_t time_ns) const;

 private:
  std::vector<Frame> frames_;
  std::optional<File> glimpses_;
  Glimpse::Of of_ = Glimpse::Of::kImage;
};

inline double Seconds(int64_t nanoseconds) { return 1e-9 * static_cast<double>(nanoseconds); }

}  // namespace boresight::recording
