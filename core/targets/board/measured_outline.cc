#include "core/targets/board/measured_outline.h"

#include <algorithm>

#include "core/geometry/thinning.h"
#include "core/parallel.h"
#include "core/targets/board/border.h"
#include "core/targets/kinds.h"

namespace boresight {
namespace {

constexpr size_t kMostViews = 8;

std::optional<board::Border> MeasureBorder(const Inputs& inputs, const Search& search, int target,
                                           const board::Pattern& pattern) {
  // The background lines up with a board only as long as the board stays where it is.
  std::vector<const Hypothesis*> views;
  for (const Hypothesis& seen : search.hypotheses()) {
    const auto same_place = [&](const Hypothesis* other) {
      const Pose apart = other->sensor_from_target.inverse() * seen.sensor_from_target;
      return other->sensor == seen.sensor && apart.translation().norm() < 0.05 &&
             apart.linear()(2, 2) > 0.99;
    };
    if (seen.target == target && inputs.rig().sensors[seen.sensor].is_camera &&
        std::ranges::none_of(views, same_place))
      views.push_back(&seen);
  }
  views = Thinned(views, kMostViews);
  std::vector<board::BorderView> borders(views.size());
  InParallel(static_cast<int>(views.size()), [&](int i) {
    const Hypothesis& view = *views[i];
    borders[i] =
        board::FindBorderLines(*inputs.ShareImage(view.shot, view.sensor),
                               inputs.camera(view.sensor), view.sensor_from_target, pattern);
  });
  return board::AgreeOnBorder(borders);
}

}  // namespace

std::optional<Job> WithMeasuredOutlines(const Inputs& inputs, const Search& search) {
  const std::vector<Sensor>& sensors = inputs.job().sensors;
  if (std::ranges::count(sensors, SensorKind::kLidar, &Sensor::kind) == 0 ||
      std::ranges::any_of(inputs.rig().sensors,
                          [](const Rig::Sensor& s) { return s.free_lens.has_value(); })) {
    return std::nullopt;
  }
  std::optional<Job> job;
  for (size_t i = 0; i < inputs.job().boards.size(); ++i) {
    const board::Shape shape = ShapeOf(inputs.job().boards[i]);
    if (shape.outlined) continue;
    const auto border = MeasureBorder(
        inputs, search, static_cast<int>(inputs.job().boxes.size() + i), *shape.pattern);
    if (!border) continue;
    if (!job) job = inputs.job();
    job->boards[i].size_m = border->size_m;
    job->boards[i].checkerboard->offset_m = border->offset_m;
    job->boards[i].outline_from_images = true;
  }
  return job;
}

bool LinksAsMany(const Inputs& inputs, const Search& with_outlines, const Search& without) {
  const auto links = [&](const Search& search) {
    size_t count = 0;
    for (const Track& placement :
         Associate(inputs.rig(), search.hypotheses(), search.Root()).tracks) {
      if (!inputs.rig().targets[placement.target].outline_from_images) continue;
      count += std::ranges::count_if(placement.seen, [&](const Track::Element& seen) {
        const Hypothesis& hypothesis = search.hypotheses()[seen.hypothesis];
        return !hypothesis.evidence.ranges.empty() && !hypothesis.doubtful;
      });
    }
    return count;
  };
  const size_t with = links(with_outlines);
  return with > 0 && 4 * with >= 3 * links(without);
}

}  // namespace boresight
