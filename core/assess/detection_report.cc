#include "core/assess/detection_report.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

// To the middle of what was measured, since a target's origin may be anywhere.
double DistanceOf(const Evidence& evidence, const Pose& sensor_from_target) {
  double sum_m = 0;
  for (const RangeOnPlane& range : evidence.ranges) sum_m += range.range_m;
  for (const RaysOnEdge& edge : evidence.edges)
    sum_m += (sensor_from_target * ((edge.start_m + edge.end_m) / 2).eval()).norm();
  for (const RayAtPoint& point : evidence.points)
    sum_m += (sensor_from_target * point.point_m).norm();
  for (const SpotOnBeam& spot : evidence.spots)
    sum_m += (sensor_from_target * spot.seen.point_m).norm();
  return sum_m / evidence.Count();
}

}  // namespace

std::vector<ViewResiduals> ResidualsByView(const Solution& solution) {
  const Estimate& estimate = solution.estimate;
  std::vector<ViewResiduals> views;
  for (const Observation& observation : solution.problem.observations) {
    const View view = ViewOf(estimate.parameters, observation);
    const bool rejected = std::ranges::count(estimate.outliers, view) > 0;
    if (!estimate.sensors[view.sensor] || observation.evidence.Count() == 0 ||
        (!rejected && std::ranges::count(estimate.views, view) == 0))
      continue;
    Residuals all = Evaluate(estimate.parameters, observation);
    std::vector<double>& values =
        solution.rig.sensors[view.sensor].is_camera ? all.angles : all.distances_m;
    if (!std::isfinite(RootMeanSquare(values))) values.clear();
    views.push_back({view, &observation, std::move(values), rejected});
  }
  return views;
}

std::vector<Detection> DescribeDetections(const Solution& solution) {
  const Rig& rig = solution.rig;
  std::vector<Detection> detections;
  for (const auto& [view, observation, values, rejected] : ResidualsByView(solution)) {
    const Placement& placement = solution.estimate.parameters.placements[observation->placement];
    Detection detection{
        .shot = view.shot + 1,
        .sensor = rig.sensors[view.sensor].name,
        .target = rig.targets[view.target].name,
        .measurements = observation->evidence.Count(),
        .distance_m = DistanceOf(observation->evidence, solution.PoseOf(view.sensor).inverse() *
                                                            placement.reference_from_target),
        .rejected = rejected};
    if (!values.empty())
      (rig.sensors[view.sensor].is_camera ? detection.residual_px : detection.residual_m) =
          RootMeanSquare(values);
    if (std::isfinite(detection.distance_m)) detections.push_back(detection);
  }
  std::ranges::stable_sort(detections, {}, &Detection::shot);
  return detections;
}

}  // namespace boresight
