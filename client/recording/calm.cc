#include "client/recording/calm.h"

#include <algorithm>
#include <cmath>

namespace boresight::recording {
namespace {

// The room without what comes and goes: each cell's usual brightness, or nearly its longest range.
Glimpse Background(const Track& track) {
  const size_t count = std::min<size_t>(track.frames().size(), 48);
  std::vector<Glimpse> samples;
  for (size_t i = 0; i < count; ++i)
    samples.push_back(track.GlimpseAt(i * track.frames().size() / count));
  Glimpse background(track.of());
  const size_t tenths = track.of() == Glimpse::Of::kImage ? 5 : 9;
  std::vector<float> values;
  for (size_t cell = 0; cell < background.cells.size(); ++cell) {
    values.clear();
    for (const Glimpse& sample : samples) {
      if (!std::isnan(sample.cells[cell])) values.push_back(sample.cells[cell]);
    }
    std::ranges::sort(values);
    if (!values.empty()) background.cells[cell] = values[values.size() * tenths / 10];
  }
  return background;
}

}  // namespace

CalmMeter::CalmMeter(const Track& track) : track_(track), background_(Background(track)) {}

std::vector<Calm> CalmMeter::Steps(double stretch_s) const {
  // However close the frames are stamped, a stretch is not held in memory past this.
  constexpr size_t kMostFrames = 32;
  const std::vector<Frame>& frames = track_.frames();
  std::vector<Calm> steps(frames.size() - 1, Calm::kShaken);
  std::deque<View> stretch;
  size_t end = 0;
  for (size_t first = 0; first < steps.size(); ++first, stretch.pop_front()) {
    const auto is_long_enough = [&] {
      return stretch.size() >= 2 &&
             (stretch.size() == kMostFrames ||
              Seconds(frames[end - 1].time_ns - frames[first].time_ns) >= stretch_s);
    };
    while (end < frames.size() && !is_long_enough()) stretch.emplace_back(track_.GlimpseAt(end++));
    // A recording that is shorter than one stretch is judged whole.
    if (first > 0 && !is_long_enough()) break;
    const Calm calm = Judge(stretch).calm;
    for (size_t step = first; step + 1 < end; ++step) steps[step] = std::max(steps[step], calm);
  }
  return steps;
}

View CalmMeter::SteadyPart(size_t first, size_t last) const {
  std::deque<View> stretch;
  for (size_t i = first; i <= last; ++i) stretch.emplace_back(track_.GlimpseAt(i));
  const Mask unsteady = Judge(stretch).unsteady;
  Glimpse steady = stretch.front().glimpse;
  for (size_t cell = 0; cell < unsteady.size(); ++cell) {
    if (unsteady[cell] != 0) steady.cells[cell] = NAN;
  }
  return View(std::move(steady));
}

CalmMeter::Verdict CalmMeter::Judge(const std::deque<View>& stretch) const {
  constexpr double kMostBusyShare = 0.3;
  constexpr double kMostForegroundShare = 0.4;
  constexpr double kMostStirringShare = 0.1;  // Of a held board and whoever holds it.
  const View& view = stretch.front();
  Mask moving(view.glimpse.cells.size());
  for (size_t i = 1; i < stretch.size(); ++i)
    std::ranges::transform(moving, Changes(view, stretch[i]), moving.begin(), std::bit_or());
  const int count = Count(moving);
  if (count <= Tolerance(view)) return {Calm::kStill, moving};
  if (count > kMostBusyShare * view.known) return {Calm::kShaken, moving};

  // The middle of a plain board stays the same as it slides, so things are judged whole.
  Verdict verdict = {Calm::kBusy, moving};
  Mask things = Foreground(view);
  std::ranges::transform(things, moving, things.begin(), std::bit_or());
  // If the vehicle drives about there is no background, and a wall beside it would seem to stand.
  const bool has_background = Count(things) <= kMostForegroundShare * view.known;
  for (const std::vector<int>& patch : Patches(view.glimpse, things)) {
    const auto stirring = std::ranges::count_if(patch, [&](int cell) { return moving[cell] != 0; });
    const auto size = static_cast<double>(patch.size());
    if (static_cast<double>(stirring) > kMostStirringShare * size) {
      for (const int cell : patch) verdict.unsteady[cell] = 1;
    } else if (has_background && size > std::max(2 * Tolerance(view), count / 4) &&
               IsAnObject(view, patch)) {
      verdict.calm = Calm::kSettled;
    }
  }
  return verdict;
}

Mask CalmMeter::Foreground(const View& view) const {
  Mask foreground = Changes(view, background_);
  if (track_.of() == Glimpse::Of::kImage) return foreground;
  for (size_t cell = 0; cell < foreground.size(); ++cell) {
    if (view.glimpse.cells[cell] > background_.glimpse.cells[cell]) foreground[cell] = 0;
  }
  return foreground;
}

// Where a board has stood for most of the time, the wall behind it differs from the background too.
// But then the edges are in the background, and not in the view.
bool CalmMeter::IsAnObject(const View& view, const std::vector<int>& patch) const {
  if (track_.of() != Glimpse::Of::kImage) return true;
  const auto edges = [&](const View& of) {
    float sum = 0;
    for (const int cell : patch) sum += of.most[cell] - of.least[cell];
    return sum;
  };
  return edges(view) > edges(background_);
}

}  // namespace boresight::recording
