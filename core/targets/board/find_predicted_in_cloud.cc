#include "core/targets/board/find_predicted_in_cloud.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/targets/board/cloud_evidence.h"
#include "core/targets/board/find_in_cloud.h"

namespace boresight::board {
namespace {

constexpr size_t kLeastReturnsOnPlane = 12;
constexpr double kLeastShareOnPlane = 0.7;
constexpr double kLargestTiltRad = Radians(12);

// How far from the prediction the board may be. The mounting so far comes from the boards' own
// rough poses, and perhaps from a lens that is only guessed.
double SlackAt(double range_m) { return 0.06 + 0.03 * range_m; }

// The plane that most of the rays through the middle of the predicted outline end on.
std::optional<Patch> PatchAt(const RangeView& view, const ScanTraits& traits, const Shape& shape,
                             const Pose& predicted) {
  const Pose board_from_sensor = predicted.inverse();
  std::vector<Return> returns = view.Through(predicted.translation(), shape.face.Diameter());
  std::erase_if(returns, [&](const Return& sample) {
    const Vector2 place_m = PlaneCrossing(board_from_sensor, sample.ray);
    return shape.face.Outside(place_m).first > -0.08 * shape.face.Width() ||
           shape.BesideHoles(place_m) < 0;
  });
  const auto rays = static_cast<double>(returns.size());
  Plane plane = Transform(predicted, Plane());
  std::vector<double> beyond_m;
  for (const Return& sample : returns) beyond_m.push_back(RangeBeyond(plane, sample));
  const double shift_m = Median(beyond_m);
  if (std::abs(shift_m) > SlackAt(predicted.translation().norm())) return std::nullopt;
  plane.offset_m += shift_m * plane.normal.dot(predicted.translation().normalized());

  const double tolerance_m = 3 * std::hypot(traits.noise_m, 0.015);
  for (const double within_m : {2 * tolerance_m, tolerance_m}) {
    std::erase_if(returns,
                  [&](const Return& r) { return std::abs(RangeBeyond(plane, r)) > within_m; });
    if (returns.size() < kLeastReturnsOnPlane) return std::nullopt;
    plane = FitRanges(returns, plane).plane;
  }
  // One scan line leaves the plane free to turn about it.
  std::vector<Vector3> places;
  for (const Return& sample : returns)
    places.push_back(OnBoard(PlaneCrossing(board_from_sensor, sample.ray)));
  if (static_cast<double>(returns.size()) < kLeastShareOnPlane * rays ||
      FitPlane(places).spread_m[1] < 0.08 * shape.face.Width() ||
      std::abs(plane.normal.dot(predicted.linear().col(2))) < std::cos(kLargestTiltRad))
    return std::nullopt;
  const Pose on_plane = SnapToPlane(plane, predicted);
  return Patch{MakePose(RotationWithZ(plane.normal), on_plane.translation()), tolerance_m,
               shape.face.Area(), std::move(returns)};
}

}  // namespace

std::optional<Hypothesis> FindPredictedInCloud(const RangeView& view, const ScanTraits& traits,
                                               const Shape& shape, const Pose& sensor_from_board,
                                               bool print_is_in_place) {
  const std::optional<Patch> patch = PatchAt(view, traits, shape, sensor_from_board);
  if (!patch) return std::nullopt;
  const Pose expected = SnapToPlane(patch->plane(), sensor_from_board);
  const double slack_m = SlackAt(expected.translation().norm());
  const auto off_m = [&](const Hypothesis& hypothesis) {
    const Pose& pose = hypothesis.sensor_from_target;
    return !hypothesis.doubtful && SameWayRound(shape, pose, expected, kLargestTiltRad)
               ? (pose.translation() - expected.translation()).norm()
               : slack_m;
  };
  std::vector<Hypothesis> faces;
  if (print_is_in_place) faces = FindFace(view, traits, *patch, {&shape}, slack_m);
  std::erase_if(faces, [&](const Hypothesis& face) { return off_m(face) >= slack_m; });
  if (shape.outlined && (faces.empty() || IsPlacedByOutline(shape))) {
    for (CloudHypothesis& outline : FindOutlines(view, traits, {*patch}, shape.Blank())) {
      AddAgreeingPrint(faces, shape, outline.hypothesis);
      for (Hypothesis& way : EveryWayRound(outline.hypothesis, shape)) {
        if (off_m(way) < slack_m) return std::move(way);
      }
    }
  }
  // A print that is off centre gives two places for its board, which the prediction may not settle.
  if (faces.size() == 1) return std::move(faces.front());
  return PlaneHypothesis(patch->returns, traits, expected);
}

}  // namespace boresight::board
