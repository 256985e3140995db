#include "core/assess/sensor_results.h"

#include <algorithm>
#include <cmath>

#include "core/assess/scene_findings.h"
#include "core/assess/stated_frames.h"

namespace boresight {
namespace {

std::optional<LeaveOneOut> Jackknife(const std::vector<WithoutShot>& without_shots) {
  // A shot that the sensor has no part in moves it by rounding errors alone.
  std::vector<WithoutShot> bearing = without_shots;
  std::erase_if(bearing, [](const WithoutShot& w) { return w.shift.norm() < 1e-9; });
  if (bearing.size() < 2) return std::nullopt;
  const auto count = static_cast<double>(bearing.size());
  Vector6 mean = Vector6::Zero();
  for (const WithoutShot& without : bearing) mean += without.shift / count;
  Vector6 variances = Vector6::Zero();
  LeaveOneOut errors;
  for (const auto& [shot, shift, covariance] : bearing) {
    variances += (shift - mean).cwiseAbs2() * (count - 1) / count;
    errors.shifts.push_back({shot + 1, shift.head<3>().norm(), shift.tail<3>().norm()});
  }
  errors.translation_m = std::sqrt(variances.head<3>().sum());
  errors.rotation_rad = std::sqrt(variances.tail<3>().sum());
  return errors;
}

LidarModel DescribeLidar(const Solution& solution, int sensor) {
  const NuisanceParameters& nuisance = solution.estimate.parameters.nuisance;
  const auto width = [&](Quantity radius) {
    return std::max(2 * nuisance.Value({radius, sensor}), 0.0);
  };
  LidarModel model = {solution.inputs->captures().Describe(sensor).origin,
                      {width(Quantity::kBeamDivergenceRad), width(Quantity::kBeamApertureM)}};
  if (const BlockId walk{Quantity::kDarkRangeWalkM, sensor}; nuisance.Has(walk))
    model.dark_range_walk_m = nuisance.Value(walk);
  if (const BlockId rings{Quantity::kRingOffsetsM, sensor}; nuisance.Has(rings)) {
    for (const double elevation_rad : solution.problem.ring_elevations_rad.at(sensor))
      model.rings.push_back({elevation_rad, nuisance.Data(rings)[model.rings.size()]});
  }
  return model;
}

SensorResult DescribeSensor(const Solution& solution, int sensor) {
  const Estimate& estimate = solution.estimate;
  const SensorEstimate& own = *estimate.sensors[sensor];
  const bool is_camera = solution.rig.sensors[sensor].is_camera;
  SensorResult result;
  result.name = solution.rig.sensors[sensor].name;
  result.reference_from_sensor = estimate.parameters.reference_from_sensor[sensor];
  const PoseError error = ReportedError(solution, sensor);
  result.covariance = error.SecondMoment();
  result.translation_95_m = error.Translation95();
  result.rotation_95_rad = error.Rotation95();
  result.leave_one_out = Jackknife(own.without_shots);
  if (own.observations > 0) {
    // A range sensor whose beams were the target has no residuals from faces.
    if (is_camera || own.residual_before > 0) {
      (is_camera ? result.residual_px : result.residual_m) = own.residual_after;
      (is_camera ? result.initial_residual_px : result.initial_residual_m) = own.residual_before;
    }
    if (!is_camera) result.range_noise_m = own.range_noise_m;
  }
  if (is_camera) {
    const Camera& camera = solution.cameras[sensor];
    result.intrinsics = camera.intrinsics();
    result.intrinsics_estimated =
        solution.cameras.IsEstimated(sensor) || solution.refocused.contains(sensor);
    result.projection_matrix = camera.Matrix() * result.reference_from_sensor.inverse().affine();
  } else if (const BlockId offset{Quantity::kRangeOffsetM, sensor};
             Contains(estimate.rejections, offset)) {
    result.range_offset_m = estimate.RangeOffset(sensor);
    result.range_offset_95_m = 1.96 * estimate.Sigma(offset);
  }
  if (!is_camera) result.lidar_model = DescribeLidar(solution, sensor);
  DescribeScene(solution, sensor, result);
  return result;
}

}  // namespace

std::vector<SensorResult> DescribeSensors(const Solution& solution,
                                          const std::optional<BodyResult>& body) {
  std::vector<SensorResult> sensors;
  for (int i = 0; i < solution.inputs->sensors(); ++i) {
    if (!solution.estimate.sensors[i]) continue;
    SensorResult& sensor = sensors.emplace_back(DescribeSensor(solution, i));
    if (body)
      sensor.body_from_sensor = body->reference_from_body.inverse() * sensor.reference_from_sensor;
  }
  return sensors;
}

}  // namespace boresight
