#include "core/evaluation.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>

#include "core/assess/messages.h"
#include "core/assess/orientations.h"
#include "core/geometry/thinning.h"
#include "core/inputs/inputs.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/scene/edge_alignment.h"
#include "core/scene/scene_features.h"
#include "core/search/search.h"
#include "core/sensors/input_error.h"
#include "core/targets/validation.h"

namespace boresight {
namespace {

// From the frame in which the sensor's rays start. The two poses are in any one frame.
Pose CameraFromRays(const Inputs& inputs, const Pose& of_camera, int sensor,
                    const Pose& of_sensor) {
  return of_camera.inverse() * of_sensor *
         Eigen::Translation3d(inputs.captures().Describe(sensor).origin.position_m);
}

struct ShotErrors {
  std::vector<EdgeError> edges;
  Diagnoses diagnoses;
};

void EvaluatePair(const Inputs& inputs, const JobTargets& targets, int shot, int sensor, int camera,
                  const Image& image, ShotErrors& found) {
  const Sensor& ranging = inputs.sensor(sensor);
  const RangeView view =
      inputs.captures().CorrectedView(shot, sensor, ranging.previous_range_offset_m);
  const Pose camera_from_sensor =
      CameraFromRays(inputs, *inputs.sensor(camera).previous, sensor, *ranging.previous);
  for (const auto& target : targets.evaluation) {
    const std::vector<MeasuredEdge> edges =
        target->MeasureEdges(view, image, inputs.stated_cameras()[camera], camera_from_sensor);
    for (const auto& [distance_m, error_px] : edges)
      found.edges.push_back({shot + 1, target->name(), ranging.name, inputs.sensor(camera).name,
                             distance_m, error_px});
    if (!edges.empty()) continue;
    found.diagnoses.push_back({Reason::kTargetNotFound,
                               Strength::kNote,
                               {camera, target->name(), shot},
                               figures::NoCommonEdge{sensor, target->Remedy()}});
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

std::vector<EdgeError> MeasureOnTargets(const Inputs& inputs, const JobTargets& targets,
                                        Diagnoses& diagnoses) {
  std::vector<ShotErrors> by_shot(inputs.shots());
  InParallel(inputs.shots(), [&](int shot) {
    for (const int camera : inputs.CamerasIn(shot)) {
      const std::shared_ptr<const Image> image = inputs.captures().GetImage(shot, camera);
      for (const int sensor : image ? inputs.RangeSensorsIn(shot) : std::vector<int>())
        EvaluatePair(inputs, targets, shot, sensor, camera, *image, by_shot[shot]);
    }
  });
  std::vector<EdgeError> edges;
  for (const ShotErrors& one : by_shot) {
    edges.insert(edges.end(), one.edges.begin(), one.edges.end());
    diagnoses.insert(diagnoses.end(), one.diagnoses.begin(), one.diagnoses.end());
  }
  return edges;
}

// Edges are paired at the fitted pose. At the stored one, each would pair with whatever is nearest,
// and a wrong calibration would look better than it is.
std::vector<EdgeError> MeasurePairOnScene(const Inputs& inputs, const SceneFeatures& features,
                                          const SensorResult& camera_fit,
                                          const SensorResult& lidar_fit) {
  constexpr double kFitSlackM = 0.1;
  constexpr double kFitSlackRad = Radians(1);
  const int camera = inputs.SensorIndex(camera_fit.name);
  const int lidar = inputs.SensorIndex(lidar_fit.name);
  if (!inputs.IsCamera(camera) || inputs.IsCamera(lidar) ||
      inputs.captures().Describe(lidar).is_scanner)
    return {};
  const Camera& lens = inputs.stated_cameras()[camera];
  const PosePrior prior = {CameraFromRays(inputs, camera_fit.reference_from_sensor, lidar,
                                          lidar_fit.reference_from_sensor),
                           false, kFitSlackM, kFitSlackRad};
  const std::vector<EdgeShot> shots = features.EdgeShots(camera, lidar, prior);
  // The fit may have placed the two through others, and they may share no edges.
  const std::optional<PairFit> fit =
      shots.empty() ? std::nullopt : AlignEdges(shots, lens, {prior, inputs.job().moving, true});
  if (!fit) return {};
  const Sensor& ranging = inputs.sensor(lidar);
  const Pose stored =
      CameraFromRays(inputs, *inputs.sensor(camera).previous, lidar, *ranging.previous);
  std::vector<EdgeError> edges;
  for (const auto& [shot, distance_m, error_px] :
       MeasureEdgeMisses(shots, lens, fit->link, stored, ranging.previous_range_offset_m))
    edges.push_back({shot + 1, "", ranging.name, camera_fit.name, distance_m, error_px});
  return edges;
}

std::vector<EdgeError> MeasureOnScene(const Inputs& inputs, const Result& fit) {
  constexpr size_t kMostEdges = 8000;  // With the pictures, they must fit in one message.
  SceneFeatures::Options options;
  for (const SensorResult& sensor : fit.sensors) {
    const int index = inputs.SensorIndex(sensor.name);
    if (inputs.IsCamera(index)) options.cameras.push_back(index);
  }
  if (options.cameras.empty()) return {};
  for (int shot = 0; shot < inputs.shots(); ++shot) options.shots.push_back(shot);
  const SceneFeatures features(inputs, inputs.stated_cameras(), options);
  const size_t sensors = fit.sensors.size();
  std::vector<std::vector<EdgeError>> by_pair(sensors * sensors);
  InParallel(static_cast<int>(by_pair.size()), [&](size_t i) {
    by_pair[i] =
        MeasurePairOnScene(inputs, features, fit.sensors[i / sensors], fit.sensors[i % sensors]);
  });
  std::vector<EdgeError> edges;
  for (const auto& some : by_pair) edges.insert(edges.end(), some.begin(), some.end());
  edges = Thinned(edges, kMostEdges);
  std::ranges::stable_sort(edges, {}, &EdgeError::shot);
  return edges;
}

// The same captures with no targets, and with only the stored poses to start from.
Job AsCheckOfScene(Job job) {
  job.slit_boxes.clear();
  job.wall_corners.clear();
  for (Sensor& sensor : job.sensors) sensor.nominal.reset();
  for (Shot& shot : job.shots) {
    for (auto& [sensor, capture] : shot) capture.hints.clear();
  }
  job.is_check = true;
  return job;
}

bool HasOwnTargets(const Job& job) { return !job.slit_boxes.empty() || !job.wall_corners.empty(); }

// With no detail, there is no fit.
Evaluation Evaluate(const Job& job, std::optional<Detail> detail) {
  const JobTargets targets = ValidateAndListTargets(job);
  const Inputs inputs(job, RulesFor(targets));
  Require(targets.evaluation.size() == targets.all.size(), "targets",
          "an evaluation takes only slit boxes and wall corners, or no target at all");
  for (const Sensor& sensor : job.sensors)
    Require(sensor.previous.has_value(), "sensors." + sensor.name,
            "it has no calibration to evaluate");
  Evaluation all;
  Diagnoses diagnoses;
  if (HasOwnTargets(job)) all.edges = MeasureOnTargets(inputs, targets, diagnoses);
  try {
    if (detail) all.fit = Calibrate(AsCheckOfScene(job), {}, *detail);
  } catch (const InputError&) {
    // Targets also serve what the surroundings cannot, such as a rig with no LiDAR.
    if (!HasOwnTargets(job)) throw;
  }
  if (!HasOwnTargets(job)) all.edges = MeasureOnScene(inputs, all.fit);
  CheckOrientations(inputs, diagnoses);
  all.findings = ToFindings(diagnoses, MakeRig(inputs, {}), {});
  all.bands = Bands(all.edges);
  return all;
}

}  // namespace

Evaluation EvaluateCalibration(const Job& job) {
  return Evaluate(job, HasOwnTargets(job) ? std::nullopt : std::optional(Detail::kNumbersOnly));
}

Evaluation EvaluateCalibration(const Job& job, Detail detail) { return Evaluate(job, detail); }

}  // namespace boresight
