#include "core/targets/board/measured_outline.h"

#include <algorithm>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/parallel.h"
#include "core/targets/board/border.h"
#include "core/targets/board/stated_board.h"

namespace boresight::board {
namespace {

std::vector<const Hypothesis*> DistinctViews(const SearchState& state, int target) {
  constexpr size_t kMostViews = 8;
  // The background lines up with a board for as long as the board stays put, so each place counts
  // once.
  std::vector<const Hypothesis*> views;
  for (const Hypothesis& seen : state.detections.hypotheses) {
    const auto same_place = [&](const Hypothesis* other) {
      const Pose apart = other->sensor_from_target.inverse() * seen.sensor_from_target;
      return other->sensor == seen.sensor && apart.translation().norm() < 0.05 &&
             apart.linear()(2, 2) > 0.99;
    };
    if (seen.target == target && state.rig.sensors[seen.sensor].is_camera &&
        std::ranges::none_of(views, same_place))
      views.push_back(&seen);
  }
  return Thinned(views, kMostViews);
}

std::optional<Border> MeasureBorder(const SearchState& state, int target, const Pattern& pattern) {
  const std::vector<const Hypothesis*> views = DistinctViews(state, target);
  std::vector<BorderView> borders(views.size());
  InParallel(static_cast<int>(views.size()), [&](int i) {
    const Hypothesis& view = *views[i];
    borders[i] = FindBorderLines(*state.inputs->captures().GetImage(view.shot, view.sensor),
                                 state.cameras[view.sensor], view.sensor_from_target, pattern);
  });
  return AgreeOnBorder(borders);
}

// Whether range sensors found a target by its print or its holes in most of their views of it.
bool IsFoundByFace(const SearchState& state, int target) {
  int balance = 0;
  for (const Track& track : state.association.tracks) {
    for (const Track::Element& element : track.elements) {
      const Evidence& evidence = state.detections.hypotheses[element.hypothesis].evidence;
      if (track.target == target && !evidence.ranges.empty())
        balance += std::ranges::any_of(evidence.edges, &RaysOnEdge::printed) ? 1 : -1;
    }
  }
  return balance > 0;
}

// Moves a coded print to where most images show it on its board. False if it is there already.
bool PlaceCodedPrint(const SearchState& state, int target, const Shape& shape, BoardTarget& board) {
  const std::vector<const Hypothesis*> views = DistinctViews(state, target);
  std::vector<double> xs_m(views.size());
  std::vector<double> ys_m(views.size());
  InParallel(static_cast<int>(views.size()), [&](int i) {
    const Hypothesis& view = *views[i];
    const auto image = state.inputs->captures().GetImage(view.shot, view.sensor);
    if (!image) return;
    const Vector2 shift_m =
        MeasureOutlineShift(*image, state.cameras[view.sensor], shape, view.sensor_from_target);
    xs_m[i] = shift_m.x();
    ys_m[i] = shift_m.y();
  });
  const Vector2 shift_m(Median(xs_m), Median(ys_m));
  if (board.charuco) board.charuco->offset_m -= shift_m;
  if (board.aprilgrid) board.aprilgrid->offset_m -= shift_m;
  if (board.markers) {
    for (auto& [id, centre_m] : board.markers->at_m) centre_m -= shift_m;
  }
  return !shift_m.isZero(0);
}

size_t CountRangeViews(const std::vector<int>& targets, const SearchState& state) {
  size_t count = 0;
  for (const Track& track : state.association.tracks) {
    if (std::ranges::count(targets, track.target) == 0) continue;
    count += std::ranges::count_if(track.elements, [&](const Track::Element& element) {
      const Hypothesis& hypothesis = state.detections.hypotheses[element.hypothesis];
      return !hypothesis.evidence.ranges.empty() && !hypothesis.doubtful;
    });
  }
  return count;
}

}  // namespace

std::optional<std::vector<BoardTarget>> WithMeasuredOutlines(const SearchState& state, int first,
                                                             std::vector<BoardTarget> boards) {
  const auto is_lidar = [](const Rig::Sensor& s) { return !s.is_camera && !s.is_scanner; };
  if (std::ranges::none_of(state.rig.sensors, is_lidar)) return std::nullopt;
  bool measured = false;
  for (int i = 0; i < std::ssize(boards); ++i) {
    const Shape shape = ShapeOf(boards[i]);
    if (IsFoundByFace(state, first + i)) continue;
    if (shape.codes && shape.outlined && PlaceCodedPrint(state, first + i, shape, boards[i]))
      measured = true;
    if (!shape.pattern || shape.outlined || boards[i].holes) continue;
    const auto border = MeasureBorder(state, first + i, *shape.pattern);
    if (!border) continue;
    boards[i].size_m = border->size_m;
    boards[i].checkerboard->offset_m = border->offset_m;
    boards[i].outline_from_images = measured = true;
  }
  return measured ? std::optional(boards) : std::nullopt;
}

bool OutlinesAreConfirmed(const std::vector<int>& targets, const SearchState& with_planes,
                          const SearchState& with_outlines) {
  if (targets.empty()) return true;
  const size_t outlines = CountRangeViews(targets, with_outlines);
  return outlines > 0 && 4 * outlines >= 3 * CountRangeViews(targets, with_planes);
}

}  // namespace boresight::board
