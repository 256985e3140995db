#include "client/recording/track.h"

#include <algorithm>

namespace boresight::recording {

void Track::Add(int64_t time_ns, const Place& place, const Glimpse* glimpse) {
  frames_.push_back({time_ns, place, frames_.size()});
  if (glimpse == nullptr) return;
  if (!glimpses_) glimpses_ = File::Scratch();
  of_ = glimpse->of;
  glimpses_->Append({reinterpret_cast<const char*>(glimpse->cells.data()),
                     glimpse->cells.size() * sizeof(float)});
}

void Track::Trim(int64_t from_ns, int64_t to_ns) {
  std::erase_if(frames_, [&](const Frame& frame) {
    return frame.time_ns < from_ns || frame.time_ns > to_ns;
  });
  std::ranges::sort(frames_, {},
                    [](const Frame& frame) { return std::pair(frame.time_ns, frame.glimpse); });
}

Glimpse Track::GlimpseAt(size_t index) const {
  Glimpse glimpse(of_);
  const uint64_t size = glimpse.cells.size() * sizeof(float);
  glimpses_->Read(frames_[index].glimpse * size, size,
                  reinterpret_cast<char*>(glimpse.cells.data()));
  return glimpse;
}

size_t Track::Nearest(int64_t time_ns) const {
  const size_t next =
      std::ranges::lower_bound(frames_, time_ns, {}, &Frame::time_ns) - frames_.begin();
  if (next == 0) return 0;
  const bool earlier = next == frames_.size() ||
                       time_ns - frames_[next - 1].time_ns <= frames_[next].time_ns - time_ns;
  return earlier ? next - 1 : next;
}

}  // namespace boresight::recording
