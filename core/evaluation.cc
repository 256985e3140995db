#include "core/evaluation.h"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <tuple>

#include "core/assess/orientations.h"
#include "core/inputs/inputs.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/targets/edge_errors.h"

namespace boresight {
namespace {

void EvaluatePair(const Inputs& inputs, int shot, int sensor, int camera, const Image& image,
                  Evaluation& found) {
  const Job& job = inputs.job();
  const Sensor& ranging = job.sensors[sensor];
  const std::string& camera_name = job.sensors[camera].name;
  const RangeView view(inputs.LoadCloud(shot, sensor, ranging.previous_range_offset_m));
  const Pose camera_from_sensor = job.sensors[camera].previous->inverse() * *ranging.previous;
  const auto keep = [&](const std::string& target, const std::vector<MeasuredEdge>& edges,
                        std::string_view remedy) {
    for (const auto& [distance_m, error_px] : edges)
      found.edges.push_back({shot + 1, target, ranging.name, camera_name, distance_m, error_px});
    if (!edges.empty()) return;
    found.findings.push_back(
        {"TARGET_NOT_FOUND",
         fmt::format("'{}' and '{}' show no edge of '{}' in common in shot {}. {} If that is so "
                     "already, the calibration is too far off to measure.",
                     ranging.name, camera_name, target, shot + 1, remedy),
         camera_name, target, shot + 1, false});
  };
  for (const SlitBox& box : job.slit_boxes) {
    keep(box.name,
         MeasureSlits(view, image, inputs.camera(camera), camera_from_sensor, box.width_m,
                      box.depth_m),
         "Show all its slits to both, with the scan across them, and check width_m and depth_m.");
  }
  for (const WallCorners& corners : job.wall_corners) {
    keep(corners.name, MeasureWallCorners(view, image, inputs.camera(camera), camera_from_sensor),
         "Face both to a bare corner whose walls differ in shade.");
  }
}

// Half a metre wide up to 4 m, and then wider with distance.
std::pair<double, double> BandAt(double distance_m) {
  const double width_m = 0.5 * std::exp2(std::max(std::floor(std::log2(distance_m)) - 1, 0.0));
  const double from_m = width_m * std::floor(distance_m / width_m);
  return {from_m, from_m + width_m};
}

std::vector<ErrorBand> Bands(const std::vector<EdgeError>& edges) {
  std::map<std::tuple<std::string, std::string, std::string, std::pair<double, double>>,
           std::vector<double>>
      errors;
  for (const EdgeError& edge : edges)
    errors[{edge.target, edge.range_sensor, edge.camera, BandAt(edge.distance_m)}].push_back(
        edge.error_px);
  std::vector<ErrorBand> bands;
  for (const auto& [key, errors_px] : errors) {
    const auto& [target, sensor, camera, span_m] = key;
    const Eigen::Map<const Eigen::ArrayXd> all(errors_px.data(), std::ssize(errors_px));
    const double variance =
        (all - all.mean()).square().sum() / std::max(static_cast<double>(all.size()) - 1, 1.0);
    bands.push_back({target, sensor, camera, span_m.first, span_m.second,
                     static_cast<int>(all.size()), all.mean(), std::sqrt(variance)});
  }
  return bands;
}

}  // namespace

Evaluation EvaluateCalibration(const Job& job) {
  const Inputs inputs(job);
  Require(inputs.rig().targets.empty() && job.body_boards.empty(), "targets",
          "an evaluation takes only slit boxes and wall corners");
  for (const Sensor& sensor : job.sensors)
    Require(sensor.previous.has_value(), "sensors." + sensor.name,
            "it has no calibration to evaluate");
  std::vector<Evaluation> by_shot(inputs.shots());
  InParallel(inputs.shots(), [&](int shot) {
    for (const int camera : inputs.Cameras(shot)) {
      const std::shared_ptr<const Image> image = inputs.ShareImage(shot, camera);
      for (const int sensor : image ? inputs.Lidars(shot) : std::vector<int>())
        EvaluatePair(inputs, shot, sensor, camera, *image, by_shot[shot]);
    }
  });
  Evaluation all;
  for (const Evaluation& one : by_shot) {
    all.edges.insert(all.edges.end(), one.edges.begin(), one.edges.end());
    all.findings.insert(all.findings.end(), one.findings.begin(), one.findings.end());
  }
  CheckOrientations(inputs, all.findings);
  all.bands = Bands(all.edges);
  return all;
}

}  // namespace boresight
