#include "client/recording/moments.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "client/recording/calm.h"

namespace boresight::recording {
namespace {

using Pose = std::vector<std::optional<View>>;  // As each sensor saw it.

int64_t Middle(const Moment& moment) {
  return moment.start_ns + (moment.end_ns - moment.start_ns) / 2;
}

class Finder {
 public:
  Finder(const std::vector<const Track*>& tracks, const MomentOptions& options)
      : tracks_(tracks), options_(options) {
    for (const Track* track : tracks) {
      // A pose that is held for `still_s` has frames that far apart, less about one step.
      steps_.push_back(meters_.emplace_back(*track).Steps(0.75 * options.still_s));
    }
    // A target is of use only if two sensors see it. So what a lone range sensor sees and no camera
    // does is no target.
    const auto cameras = std::ranges::count(tracks, Glimpse::Of::kImage, &Track::of);
    cameras_decide_ =
        options.cameras_see_targets && cameras > 0 && std::ssize(tracks) - cameras == 1;
  }

  Moments Find() {
    AddCandidates(Calm::kStill, Calm::kStill);
    if (cameras_decide_) AddCandidates(Calm::kStill, Calm::kBusy);
    AddCandidates(Calm::kSettled, Calm::kSettled);

    std::vector<Moment> best_first;
    for (auto& [start_ns, moment] : candidates_) best_first.push_back(std::move(moment));
    std::ranges::stable_sort(best_first, {}, [](const Moment& moment) {
      return std::tuple(moment.disturbed,
                        std::ranges::count(moment.frames, 0U, &std::vector<size_t>::size),
                        moment.start_ns - moment.end_ns);
    });
    Moments moments;
    std::vector<Pose> poses;
    for (Moment& moment : best_first) {
      Pose pose = PoseAt(moment);
      if (std::ranges::any_of(poses, [&](const Pose& other) { return AreSame(pose, other); })) {
        ++moments.repeats;
      } else if (poses.size() == options_.most) {
        ++moments.beyond_most;
      } else {
        poses.push_back(std::move(pose));
        moments.chosen.push_back(std::move(moment));
      }
    }
    std::ranges::sort(moments.chosen, {}, &Moment::start_ns);
    return moments;
  }

 private:
  // Adds the times in which every sensor that is running is at least this calm.
  void AddCandidates(Calm of_cameras, Calm of_others) {
    std::vector<std::pair<int64_t, int64_t>> unrest;
    int64_t start_ns = INT64_MAX;
    int64_t end_ns = 0;
    for (size_t i = 0; i < tracks_.size(); ++i) {
      const std::vector<Frame>& frames = tracks_[i]->frames();
      const Calm least = tracks_[i]->of() == Glimpse::Of::kImage ? of_cameras : of_others;
      for (size_t step = 0; step < steps_[i].size(); ++step) {
        if (steps_[i][step] < least)
          unrest.emplace_back(frames[step].time_ns, frames[step + 1].time_ns);
      }
      start_ns = std::min(start_ns, frames.front().time_ns);
      end_ns = std::max(end_ns, frames.back().time_ns);
    }
    const bool disturbed = of_others != Calm::kStill;
    if (unrest.empty()) return Add({start_ns, end_ns, disturbed});
    unrest.emplace_back(end_ns, end_ns);
    std::ranges::sort(unrest);
    for (const auto& [from_ns, to_ns] : unrest) {
      // The margin on either side of the middle covers the sensors' different delays.
      if (Seconds(from_ns - start_ns) >= 0.4 * options_.still_s)
        Add({start_ns, from_ns, disturbed});
      start_ns = std::max(start_ns, to_ns);
    }
  }

  // Unless a calmer one lies in it.
  void Add(const Moment& calm) {
    const auto next = candidates_.upper_bound(calm.end_ns);
    if (next != candidates_.begin() && std::prev(next)->second.end_ns >= calm.start_ns) return;
    Moment moment = WhileRunning(calm);
    for (const Track* track : tracks_) moment.frames.push_back(FramesIn(*track, moment, calm));
    if (HasEnoughSensors(moment)) candidates_.emplace(moment.start_ns, std::move(moment));
  }

  // Its part in which the sensors run together, give or take half of still_s.
  Moment WhileRunning(Moment moment) const {
    const auto slack_ns = static_cast<int64_t>(0.5e9 * options_.still_s);
    for (const Track* track : tracks_) {
      const int64_t start_ns =
          std::max(moment.start_ns, track->frames().front().time_ns - slack_ns);
      const int64_t end_ns =
          std::min(moment.end_ns - slack_ns, track->frames().back().time_ns) + slack_ns;
      if (start_ns <= end_ns)
        std::tie(moment.start_ns, moment.end_ns) = std::pair(start_ns, end_ns);
    }
    return moment;
  }

  // The nearest to the middle, and then others of the middle half.
  std::vector<size_t> FramesIn(const Track& track, const Moment& moment, const Moment& calm) const {
    constexpr size_t kReach = 50;
    const std::vector<Frame>& frames = track.frames();
    const int64_t middle_ns = Middle(moment);
    const auto off_s = [&](size_t i) { return std::abs(Seconds(frames[i].time_ns - middle_ns)); };
    const size_t nearest = track.Nearest(middle_ns);
    const bool is_in =
        frames[nearest].time_ns >= calm.start_ns && frames[nearest].time_ns <= calm.end_ns;
    const bool is_near = off_s(nearest) <= options_.still_s;
    // A sensor that is running has vouched for the time between its frames.
    const bool is_running =
        frames.front().time_ns <= middle_ns && middle_ns <= frames.back().time_ns;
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

  Pose PoseAt(const Moment& moment) const {
    Pose pose(tracks_.size());
    for (size_t i = 0; i < tracks_.size(); ++i) {
      if (moment.frames[i].empty()) continue;
      const std::vector<Frame>& frames = tracks_[i]->frames();
      size_t first = moment.frames[i][0];
      size_t last = first;
      for (int reach = 0; reach < 2; ++reach) {
        if (first > 0 && frames[first - 1].time_ns >= moment.start_ns) --first;
        if (last + 1 < frames.size() && frames[last + 1].time_ns <= moment.end_ns) ++last;
      }
      pose[i] = meters_[i].SteadyPart(first, last);
    }
    return pose;
  }

  bool AreSame(const Pose& a, const Pose& b) const {
    bool compared = false;
    for (size_t i = 0; i < tracks_.size(); ++i) {
      if (!a[i] || !b[i] || (cameras_decide_ && tracks_[i]->of() != Glimpse::Of::kImage)) continue;
      if (Count(Changes(*a[i], *b[i])) > Tolerance(*a[i])) return false;
      compared = true;
    }
    return compared;
  }

  const std::vector<const Track*>& tracks_;
  MomentOptions options_;
  std::vector<CalmMeter> meters_;
  std::vector<std::vector<Calm>> steps_;
  bool cameras_decide_ = false;
  std::map<int64_t, Moment> candidates_;  // By their starts. They do not overlap.
};

}  // namespace

Moments FindStillMoments(const std::vector<const Track*>& tracks, const MomentOptions& options) {
  return Finder(tracks, options).Find();
}

Moment MomentAt(const std::vector<const Track*>& tracks, int64_t time_ns, double reach_s) {
  Moment moment = {INT64_MAX, 0};
  for (const Track* track : tracks) {
    const size_t nearest = track->Nearest(time_ns);
    const int64_t found_ns = track->frames()[nearest].time_ns;
    moment.frames.emplace_back();
    if (std::abs(Seconds(found_ns - time_ns)) > reach_s) continue;
    moment.frames.back().push_back(nearest);
    moment.start_ns = std::min(moment.start_ns, found_ns);
    moment.end_ns = std::max(moment.end_ns, found_ns);
  }
  return moment;
}

bool HasEnoughSensors(const Moment& moment) {
  const auto present = std::ranges::count(moment.frames, false, &std::vector<size_t>::empty);
  return present >= std::min<int64_t>(2, std::ssize(moment.frames));
}

}  // namespace boresight::recording
