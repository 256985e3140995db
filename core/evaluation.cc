#include "core/evaluation.h"

#include <cmath>
#include <map>
#include <tuple>

#include "core/assess/messages.h"
#include "core/assess/orientations.h"
#include "core/inputs/inputs.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/search/search.h"
#include "core/targets/validation.h"

namespace boresight {
namespace {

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
      inputs.sensor(camera).previous->inverse() * *ranging.previous *
      Eigen::Translation3d(inputs.captures().Describe(sensor).origin.position_m);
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

}  // namespace

Evaluation EvaluateCalibration(const Job& job) {
  const JobTargets targets = ValidateAndListTargets(job);
  const Inputs inputs(job, RulesFor(targets));
  Require(targets.evaluation.size() == targets.all.size(), "targets",
          "an evaluation takes only slit boxes and wall corners");
  for (const Sensor& sensor : job.sensors)
    Require(sensor.previous.has_value(), "sensors." + sensor.name,
            "it has no calibration to evaluate");
  std::vector<ShotErrors> by_shot(inputs.shots());
  InParallel(inputs.shots(), [&](int shot) {
    for (const int camera : inputs.CamerasIn(shot)) {
      const std::shared_ptr<const Image> image = inputs.captures().GetImage(shot, camera);
      for (const int sensor : image ? inputs.RangeSensorsIn(shot) : std::vector<int>())
        EvaluatePair(inputs, targets, shot, sensor, camera, *image, by_shot[shot]);
    }
  });
  Evaluation all;
  Diagnoses diagnoses;
  for (const ShotErrors& one : by_shot) {
    all.edges.insert(all.edges.end(), one.edges.begin(), one.edges.end());
    diagnoses.insert(diagnoses.end(), one.diagnoses.begin(), one.diagnoses.end());
  }
  CheckOrientations(inputs, diagnoses);
  all.findings = ToFindings(diagnoses, MakeRig(inputs, {}), {});
  all.bands = Bands(all.edges);
  return all;
}

}  // namespace boresight
