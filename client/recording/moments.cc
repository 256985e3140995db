#include "client/recording/moments.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "client/recording/calm.h"
#include "client/recording/calm_times.h"

namespace boresight::recording {
namespace {

using Pose = std::vector<std::optional<View>>;  // As each sensor saw it.

class Finder {
 public:
  Finder(const std::vector<const Track*>& tracks, const MomentOptions& options)
      : tracks_(tracks), options_(options), candidates_(tracks, options.still_s) {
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

    std::vector<Moment> best_first = candidates_.Moments();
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
    CalmTimes::Steps is_calm(tracks_.size());
    for (size_t i = 0; i < tracks_.size(); ++i) {
      const Calm least = tracks_[i]->of() == Glimpse::Of::kImage ? of_cameras : of_others;
      for (const Calm step : steps_[i]) is_calm[i].push_back(step >= least);
    }
    candidates_.AddWhere(is_calm, /*disturbed=*/of_others != Calm::kStill);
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
  CalmTimes candidates_;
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
