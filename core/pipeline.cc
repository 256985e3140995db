#include "core/pipeline.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/inputs.h"
#include "core/pictures.h"
#include "core/search.h"
#include "core/solve/assessment.h"

namespace boresight {
namespace {

void FindTargets(const Inputs& inputs, Search& search, const ProgressCallback& report) {
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
      if (inputs.FindCapture(shot, sensor) == nullptr) continue;
      const double done = (shot + static_cast<double>(sensor) / inputs.sensors()) / inputs.shots();
      report({Stage::kFindTargets, 0.05 + 0.55 * done,
              fmt::format("Looking for targets in shot {} of {}", shot + 1,
                          inputs.rig().sensors[sensor].name)});
      search.LookIn(shot, sensor);
    }
  }
}

SensorResult Describe(const Inputs& inputs, const Estimate& estimate, int sensor) {
  const SensorEstimate& own = *estimate.sensors[sensor];
  SensorResult result;
  result.name = inputs.rig().sensors[sensor].name;
  result.reference_from_sensor = estimate.model.reference_from_sensor[sensor];
  result.covariance = own.error.SecondMoment();
  result.translation_95_m = own.error.Translation95();
  result.rotation_95_rad = own.error.Rotation95();
  if (inputs.rig().sensors[sensor].is_camera) {
    const Camera& camera = inputs.camera(sensor);
    result.intrinsics = camera.intrinsics();
    result.projection_matrix = camera.Matrix() * result.reference_from_sensor.inverse().affine();
    result.residual_px = own.residual_after;
  } else {
    result.residual_m = own.residual_after;
  }
  return result;
}

bool IsFinite(const SensorResult& sensor) {
  return sensor.reference_from_sensor.matrix().allFinite() && sensor.covariance.allFinite() &&
         std::isfinite(sensor.translation_95_m + sensor.rotation_95_rad +
                       sensor.residual_m.value_or(0) + sensor.residual_px.value_or(0));
}

// Fills in the sensors and the verdict, given the findings so far.
void Conclude(const Inputs& inputs, const Estimate* estimate, Result& result) {
  for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
    const std::string& name = inputs.rig().sensors[sensor].name;
    if (estimate != nullptr && estimate->sensors[sensor]) {
      result.sensors.push_back(Describe(inputs, *estimate, sensor));
    } else if (sensor != inputs.rig().reference) {
      result.findings.push_back(
          {"SENSOR_NOT_CONNECTED",
           fmt::format("'{}' has no pose: no target links it to '{}', directly or through other "
                       "sensors. Add a shot in which it and a linked sensor see the same target.",
                       name, result.reference),
           name});
    }
  }
  if (!std::ranges::all_of(result.sensors, IsFinite)) {
    result.sensors.clear();
    result.findings = {{"NOT_CONVERGED",
                        "The adjustment broke down. Check the intrinsics and the targets' sizes, "
                        "and capture again."}};
  }
  std::ranges::stable_partition(result.findings, [&](const Finding& f) {
    return result.sensors.empty() ? f.reason == "TARGET_NOT_FOUND" : f.blocking;
  });
  if (result.sensors.empty()) {
    for (Finding& finding : result.findings) finding.blocking = true;
  } else {
    result.verdict = std::ranges::any_of(result.findings, &Finding::blocking) ? Verdict::kReview
                                                                              : Verdict::kPass;
  }
}

}  // namespace

Result Calibrate(const Job& job, const ProgressCallback& report) {
  if (!report) return Calibrate(job, [](const Progress&) {});
  report({Stage::kDecode, 0, "Reading the job"});
  const Inputs inputs(job);
  const Rig& rig = inputs.rig();
  Result result;
  result.reference = rig.sensors[rig.reference].name;

  Search search(inputs);
  FindTargets(inputs, search, report);

  report({Stage::kAssociate, 0.6, "Matching what the sensors saw"});
  const Association association = Associate(rig, search.sightings(), rig.reference);
  result.findings = search.Explain(association);

  report({Stage::kAdjust, 0.7, "Adjusting sensors and targets"});
  const Survey survey = Observe(rig, search.sightings(), association);
  std::optional<Estimate> estimate;
  if (!survey.observations.empty()) estimate = EstimatePoses(rig, survey);

  report({Stage::kAssess, 0.8, "Checking the result"});
  if (estimate) {
    std::ranges::move(Assess(rig, *estimate, association.ties),
                      std::back_inserter(result.findings));
  }
  Conclude(inputs, estimate ? &*estimate : nullptr, result);

  report({Stage::kRender, 0.85, "Drawing the overlays"});
  result.artifacts = RenderPictures(inputs, result.sensors.empty() ? nullptr : &*estimate);
  return result;
}

}  // namespace boresight
