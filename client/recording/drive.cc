#include "client/recording/drive.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "client/recording/calm_times.h"
#include "client/recording/landmarks.h"

namespace boresight::recording {
namespace {

// Shares of a view's sectors. Traffic may change this many at a stop, and another place has more.
constexpr double kMostChangedAtRest = 0.34;
constexpr double kLeastChangedElsewhere = 0.5;
// Of the structure that the drive's best moment has.
constexpr double kLeastStructureShare = 0.3;

}  // namespace

Drive::Drive(std::vector<const Track*> glimpsed, std::vector<const Track*> all,
             const MomentOptions& options)
    : glimpsed_(std::move(glimpsed)), all_(std::move(all)), options_(options) {
  for (size_t i = 0; i < all_.size(); ++i) {
    if (all_[i]->frames().size() < all_[slowest_]->frames().size()) slowest_ = i;
  }
  CalmTimes::Steps at_rest;
  for (const Track* track : glimpsed_) at_rest.push_back(RateFrames(*track));
  CalmTimes times(glimpsed_, options.still_s);
  times.AddWhere(at_rest, /*disturbed=*/false);
  stops_ = times.Moments();
}

// Also returns whether each step to the next frame lies in a stretch over which the view stays.
std::vector<bool> Drive::RateFrames(const Track& track) {
  // However close the frames are stamped, a stretch is not held in memory past this.
  constexpr size_t kMostFrames = 32;
  const std::vector<Frame>& frames = track.frames();
  std::vector<Rating>& ratings = ratings_.emplace_back();
  std::vector<bool> at_rest(frames.size() - 1);
  std::deque<Outlook> stretch;
  for (size_t last = 0; last < frames.size(); ++last) {
    const Outlook& latest = stretch.emplace_back(track.GlimpseAt(last));
    ratings.push_back({latest.Structure()});
    if (last == 0) continue;
    ratings[last].pace = ratings[last - 1].pace = Compare(stretch.end()[-2], latest).cells;
    const auto is_long_from = [&](size_t frames_back) {
      return Seconds(frames[last].time_ns - frames[last - frames_back].time_ns) >=
             0.75 * options_.still_s;
    };
    while (stretch.size() > kMostFrames || is_long_from(stretch.size() - 2)) stretch.pop_front();
    // A recording that is shorter than one stretch is judged whole.
    const bool is_whole = stretch.size() == frames.size() || stretch.size() == kMostFrames;
    if ((is_whole || is_long_from(stretch.size() - 1)) &&
        Compare(stretch.front(), latest).sectors <= kMostChangedAtRest) {
      for (size_t step = last + 1 - stretch.size(); step < last; ++step) at_rest[step] = true;
    }
  }
  return at_rest;
}

bool Drive::IsAtRest(int64_t time_ns) const {
  const auto stop = std::ranges::lower_bound(stops_, time_ns, {}, &Moment::end_ns);
  return stop != stops_.end() && stop->start_ns <= time_ns;
}

Moment Drive::UnderWayAt(int64_t time_ns) const {
  const Track& slowest = *all_[slowest_];
  const int64_t nearest_ns = slowest.frames()[slowest.Nearest(time_ns)].time_ns;
  const bool is_running = std::abs(Seconds(nearest_ns - time_ns)) <= options_.still_s / 2;
  Moment moment = MomentAt(all_, is_running ? nearest_ns : time_ns, kMostApartS);
  moment.moving = true;
  return moment;
}

// The geometric mean is low unless every sensor has something to align on.
Drive::Candidate Drive::Rate(Moment moment) const {
  constexpr double kHalvingPace = 0.2;
  constexpr double kHalvingApartS = 0.05;
  const auto sensors = static_cast<double>(all_.size());
  double structure = 1;
  double pace = 0;
  for (size_t i = 0; i < all_.size(); ++i) {
    if (moment.frames[i].empty()) continue;
    const Rating& rating = ratings_[i][glimpsed_[i]->Nearest(Middle(moment))];
    structure *= std::pow(1 + rating.structure, 1 / sensors);
    pace += rating.pace / sensors;
  }
  const double apart_s = moment.moving ? Seconds(moment.end_ns - moment.start_ns) : 0;
  return {std::move(moment), structure,
          structure / (1 + pace / kHalvingPace) / (1 + apart_s / kHalvingApartS)};
}

std::vector<Drive::Candidate> Drive::Stops() const {
  std::vector<Candidate> candidates;
  for (Moment stop : stops_) {
    for (size_t i = 0; i < all_.size(); ++i) {
      for (size_t& index : stop.frames[i])
        index = all_[i]->Nearest(glimpsed_[i]->frames()[index].time_ns);
    }
    candidates.push_back(Rate(std::move(stop)));
  }
  return candidates;
}

std::vector<Drive::Candidate> Drive::UnderWay() const {
  std::vector<Candidate> candidates;
  for (const Frame& frame : glimpsed_[slowest_]->frames()) {
    if (IsAtRest(frame.time_ns)) continue;
    Moment moment = UnderWayAt(frame.time_ns);
    if (HasEnoughSensors(moment)) candidates.push_back(Rate(std::move(moment)));
  }
  return candidates;
}

bool Drive::AreDistinct(const Moment& a, const Moment& b) const {
  double changed = 0;
  int compared = 0;
  for (size_t i = 0; i < glimpsed_.size(); ++i) {
    if (a.frames[i].empty() || b.frames[i].empty()) continue;
    if (a.frames[i][0] == b.frames[i][0]) return false;
    const auto outlook = [&](const Moment& moment) {
      return Outlook(glimpsed_[i]->GlimpseAt(glimpsed_[i]->Nearest(Middle(moment))));
    };
    changed += Compare(outlook(a), outlook(b)).sectors;
    ++compared;
  }
  return compared == 0 || changed > kLeastChangedElsewhere * compared;
}

// Takes the best of each part of the drive, and then the best of the rest.
void Drive::AddVaried(const std::vector<Candidate>& candidates, std::vector<Moment>& chosen) const {
  constexpr size_t kTriesInAPart = 4;
  const size_t parts = options_.most - chosen.size();
  const size_t tries = std::min(kTriesInAPart * parts, candidates.size());
  std::vector<size_t> shortlist;
  for (size_t i = 0; i < tries; ++i) {
    const auto start = [&](size_t k) { return candidates.begin() + k * candidates.size() / tries; };
    shortlist.push_back(std::ranges::max_element(start(i), start(i + 1), {}, &Candidate::merit) -
                        candidates.begin());
  }
  std::ranges::stable_sort(shortlist, std::greater(),
                           [&](size_t i) { return candidates[i].merit; });
  const auto take = [&](const Moment& moment) {
    const auto differs = [&](const Moment& other) { return AreDistinct(moment, other); };
    if (chosen.size() == options_.most || !std::ranges::all_of(chosen, differs)) return false;
    chosen.push_back(moment);
    return true;
  };
  std::vector<bool> is_covered(parts);
  std::vector<size_t> rest;
  for (const size_t i : shortlist) {
    const size_t part = i * parts / candidates.size();
    if (is_covered[part]) {
      rest.push_back(i);
    } else {
      is_covered[part] = take(candidates[i].moment);
    }
  }
  for (const size_t i : rest) take(candidates[i].moment);
}

std::vector<Moment> Drive::Choose(bool only_stops) const {
  std::vector<Candidate> stops = Stops();
  std::vector<Candidate> under_way = only_stops ? std::vector<Candidate>() : UnderWay();
  double best = 0;
  for (const auto* candidates : {&stops, &under_way}) {
    for (const Candidate& candidate : *candidates) best = std::max(best, candidate.structure);
  }
  for (auto* candidates : {&stops, &under_way}) {
    std::erase_if(*candidates, [&](const Candidate& one) {
      return one.structure < kLeastStructureShare * best;
    });
  }
  std::vector<Moment> chosen;
  AddVaried(stops, chosen);
  if (chosen.size() < kEnoughStops) AddVaried(under_way, chosen);
  std::ranges::sort(chosen, {}, &Moment::start_ns);
  return chosen;
}

}  // namespace boresight::recording
