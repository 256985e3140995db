#include "client/recording/calm_times.h"

#include <algorithm>
#include <cmath>

namespace boresight::recording {

void CalmTimes::AddWhere(const Steps& is_calm, bool disturbed) {
  std::vector<std::pair<int64_t, int64_t>> unrest;
  int64_t start_ns = INT64_MAX;
  int64_t end_ns = 0;
  for (size_t i = 0; i < tracks_.size(); ++i) {
    const std::vector<Frame>& frames = tracks_[i]->frames();
    for (size_t step = 0; step < is_calm[i].size(); ++step) {
      if (!is_calm[i][step]) unrest.emplace_back(frames[step].time_ns, frames[step + 1].time_ns);
    }
    start_ns = std::min(start_ns, frames.front().time_ns);
    end_ns = std::max(end_ns, frames.back().time_ns);
  }
  if (unrest.empty()) return Add({start_ns, end_ns, disturbed});
  unrest.emplace_back(end_ns, end_ns);
  std::ranges::sort(unrest);
  for (const auto& [from_ns, to_ns] : unrest) {
    // The margin on either side of the middle covers the sensors' different delays.
    if (Seconds(from_ns - start_ns) >= 0.4 * still_s_) Add({start_ns, from_ns, disturbed});
    start_ns = std::max(start_ns, to_ns);
  }
}

// Unless a calmer one lies in it.
void CalmTimes::Add(const Moment& calm) {
  const auto next = by_start_.upper_bound(calm.end_ns);
  if (next != by_start_.begin() && std::prev(next)->second.end_ns >= calm.start_ns) return;
  Moment moment = WhileRunning(calm);
  for (const Track* track : tracks_) moment.frames.push_back(FramesIn(*track, moment, calm));
  if (HasEnoughSensors(moment)) by_start_.emplace(moment.start_ns, std::move(moment));
}

// Its part in which the sensors run together, give or take half of still_s.
Moment CalmTimes::WhileRunning(Moment moment) const {
  const auto slack_ns = static_cast<int64_t>(0.5e9 * still_s_);
  for (const Track* track : tracks_) {
    const int64_t start_ns = std::max(moment.start_ns, track->frames().front().time_ns - slack_ns);
    const int64_t end_ns =
        std::min(moment.end_ns - slack_ns, track->frames().back().time_ns) + slack_ns;
    if (start_ns <= end_ns) std::tie(moment.start_ns, moment.end_ns) = std::pair(start_ns, end_ns);
  }
  return moment;
}

// The nearest to the middle, and then others of the middle half.
std::vector<size_t> CalmTimes::FramesIn(const Track& track, const Moment& moment,
                                        const Moment& calm) const {
  constexpr size_t kReach = 50;
  const std::vector<Frame>& frames = track.frames();
  const int64_t middle_ns = Middle(moment);
  const auto off_s = [&](size_t i) { return std::abs(Seconds(frames[i].time_ns - middle_ns)); };
  const size_t nearest = track.Nearest(middle_ns);
  const bool is_in =
      frames[nearest].time_ns >= calm.start_ns && frames[nearest].time_ns <= calm.end_ns;
  const bool is_near = off_s(nearest) <= still_s_;
  // A sensor that is running has vouched for the time between its frames.
  const bool is_running = frames.front().time_ns <= middle_ns && middle_ns <= frames.back().time_ns;
  if (is_running ? !is_in && !is_near : !is_in || !is_near) return {};
  std::vector<size_t> indices;
  for (size_t i = nearest - std::min(nearest, kReach);
       i < std::min(frames.size(), nearest + kReach); ++i) {
    if (i == nearest || off_s(i) <= Seconds(moment.end_ns - moment.start_ns) / 4)
      indices.push_back(i);
  }
  std::ranges::stable_sort(indices, {}, off_s);
  return indices;
}

std::vector<Moment> CalmTimes::Moments() const {
  std::vector<Moment> moments;
  for (const auto& [start_ns, moment] : by_start_) moments.push_back(moment);
  return moments;
}

}  // namespace boresight::recording
