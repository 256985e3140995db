#include "core/assess/detection_report.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/render/artifact_names.h"
#include "core/render/residual_plot.h"

namespace boresight {
namespace {

// To the middle of what was measured, since a field's or a beam's frame may be anywhere.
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

void DescribeDetections(const Rig& rig, const Problem& problem, const Estimate& estimate,
                        Result& result) {
  constexpr double kMillimetres = 1000;
  const Parameters& model = estimate.model;
  std::map<int, std::vector<ResidualGroup>> by_sensor;
  for (const Observation& observation : problem.observations) {
    const Placement& placement = model.placements[observation.placement];
    const View view{observation.sensor, placement.target, placement.shot};
    const bool rejected = std::ranges::count(estimate.outliers, view) > 0;
    if (!estimate.sensors[view.sensor] || observation.evidence.Count() == 0 ||
        (!rejected && std::ranges::count(estimate.views, view) == 0))
      continue;
    const bool is_camera = rig.sensors[view.sensor].is_camera;
    Residuals all = Evaluate(model, observation);
    std::vector<double>& residuals = is_camera ? all.angles : all.distances_m;
    Detection detection{
        .shot = view.shot + 1,
        .sensor = rig.sensors[view.sensor].name,
        .target = rig.targets[view.target].name,
        .measurements = observation.evidence.Count(),
        .distance_m =
            DistanceOf(observation.evidence, model.reference_from_sensor[view.sensor].inverse() *
                                                 placement.reference_from_target),
        .rejected = rejected};
    if (const double rms = RootMeanSquare(residuals); !residuals.empty() && std::isfinite(rms)) {
      (is_camera ? detection.residual_px : detection.residual_m) = rms;
      for (double& residual : residuals) residual *= is_camera ? 1 : kMillimetres;
      by_sensor[view.sensor].push_back({view.shot + 1, std::move(residuals), rejected});
    }
    if (std::isfinite(detection.distance_m)) result.detections.push_back(detection);
  }
  std::ranges::stable_sort(result.detections, {}, &Detection::shot);

  for (const auto& [index, groups] : by_sensor) {
    const Rig::Sensor& sensor = rig.sensors[index];
    const std::string caption =
        sensor.name + (sensor.is_camera ? ": how far edges and points are from the fitted targets"
                                        : ": how far returns are from the fitted faces");
    result.artifacts.push_back({"residuals-" + FilePart(rig.sensors, index) + ".svg",
                                "image/svg+xml", caption, sensor.name, 0,
                                DrawResiduals(caption, sensor.is_camera ? "px" : "mm", groups),
                                Artifact::Kind::kResiduals});
  }
}

}  // namespace boresight
