#include "core/targets/board/cloud_evidence.h"

#include <algorithm>
#include <cmath>

#include "core/features/cloud_edge.h"
#include "core/features/flat_ranges.h"
#include "core/features/range_traits.h"
#include "core/sensors/lidar_model.h"

namespace boresight::board {
namespace {

std::optional<RaysOnEdge> EdgeBetweenRays(const Surroundings& around, const Placed& board,
                                          int side) {
  const Pose board_from_sensor = board.sensor_from_board.inverse();
  const Plane plane = Transform(board.sensor_from_board, Plane());
  std::vector<TracedRay> rays;
  for (const Return& sample : around.returns) {
    if (board.outline.Outside(PlaneCrossing(board_from_sensor, sample.ray) / board.scale).second !=
        side)
      continue;
    const double beyond_m = RangeBeyond(plane, sample);
    rays.push_back({sample.ray, std::abs(beyond_m) < board.tolerance_m ? Outcome::kHit
                                : beyond_m > 0                         ? Outcome::kPassed
                                                                       : Outcome::kBlocked});
  }
  const Vector3 start_m = OnBoard(board.outline.Vertex(side));
  const Vector3 end_m = OnBoard(board.outline.Vertex(side + 1));
  const double reach_m = (around.scan ? 0.25 : 0.08) * board.outline.Width();
  auto edge = FindCloudEdge(rays, board.sensor_from_board * (board.scale * start_m).eval(),
                            board.sensor_from_board * (board.scale * end_m).eval(),
                            Outward(board.sensor_from_board),
                            reach_m / board.sensor_from_board.translation().norm());
  if (!edge) return std::nullopt;
  edge->start_m = start_m;
  edge->end_m = end_m;
  AllowForAperture(board.sensor_from_board, *edge);
  return edge;
}

}  // namespace

Surroundings LookAround(const RangeView& view, const ScanTraits& traits, const Placed& board) {
  Surroundings around;
  around.returns = view.Through(board.sensor_from_board.translation(),
                                0.8 * board.scale * board.outline.Diameter());
  around.scan = FindScanLines(around.returns, traits.spin_axis);
  return around;
}

Hypothesis OutlineHypothesis(const Surroundings& around, const Placed& board) {
  // A beam that straddles the outline returns a mixed range.
  const double margin_m = 0.02 * board.outline.Width() +
                          kWideBeam.RadiusM(board.sensor_from_board.translation().norm());
  const BoardHits hits(
      {board.outline, board.sensor_from_board, board.scale, 1.3 * board.tolerance_m}, -margin_m);
  std::vector<Return> inner;
  for (const Return& sample : around.returns) {
    if (hits.Contains(sample)) inner.push_back(sample);
  }
  Hypothesis hypothesis = PlaneHypothesis(
      inner, {0, around.scan ? around.scan->spin_axis : Vector3::UnitZ()}, board.sensor_from_board);
  const Placed laid{board.outline, hypothesis.sensor_from_target, board.scale, board.tolerance_m};
  std::vector<RaysOnEdge>& edges = hypothesis.evidence.edges;
  if (around.scan) edges = FindCrossings(around.returns, *around.scan, laid);
  for (int side = 0; side < board.outline.size(); ++side) {
    if (std::ranges::count(edges, OnBoard(board.outline.Vertex(side)), &RaysOnEdge::start_m) > 0)
      continue;
    if (const auto edge = EdgeBetweenRays(around, laid, side)) edges.push_back(*edge);
  }
  return hypothesis;
}

Hypothesis PlaneHypothesis(const std::vector<Return>& returns, const ScanTraits& traits,
                           const Pose& sensor_from_board) {
  Hypothesis hypothesis;
  const RangeFit fit = FitRanges(returns, Transform(sensor_from_board, Plane()));
  hypothesis.sensor_from_target = SnapToPlane(fit.plane, sensor_from_board);
  hypothesis.evidence.planes = {Plane()};
  hypothesis.evidence.may_bow = true;
  for (const Return& sample : returns)
    hypothesis.evidence.ranges.push_back({sample.ray, sample.range_m});
  DescribeRanges(returns, traits, hypothesis.evidence);
  return hypothesis;
}

}  // namespace boresight::board
