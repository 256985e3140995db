#include "core/assess/verdict.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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

SensorResult Describe(const Inputs& inputs, const Estimate& estimate, int sensor) {
  const SensorEstimate& own = *estimate.sensors[sensor];
  const bool is_camera = inputs.rig().sensors[sensor].is_camera;
  SensorResult result;
  result.name = inputs.rig().sensors[sensor].name;
  result.reference_from_sensor = estimate.model.reference_from_sensor[sensor];
  result.covariance = own.error.SecondMoment();
  result.translation_95_m = own.error.Translation95();
  result.rotation_95_rad = own.error.Rotation95();
  result.leave_one_out = Jackknife(own.without_shots);
  if (own.observations > 0) {
    // A sensor that only lent its beams has no faces to be off.
    if (is_camera || own.residual_before > 0) {
      (is_camera ? result.residual_px : result.residual_m) = own.residual_after;
      (is_camera ? result.initial_residual_px : result.initial_residual_m) = own.residual_before;
    }
    if (!is_camera) result.range_noise_m = own.range_noise_m;
  }
  if (is_camera) {
    const Camera& camera = inputs.camera(sensor);
    result.intrinsics = camera.intrinsics();
    result.intrinsics_estimated = inputs.rig().sensors[sensor].free_lens.has_value();
    result.projection_matrix = camera.Matrix() * result.reference_from_sensor.inverse().affine();
  } else if (std::ranges::count(estimate.rejections.biased_sensors, sensor) > 0) {
    result.range_offset_m = estimate.model.departures[Parameters::Bias(sensor)];
    result.range_offset_95_m = 1.96 * estimate.departure_sigmas[Parameters::Bias(sensor)];
  }
  return result;
}

bool IsFinite(const SensorResult& sensor) {
  return sensor.reference_from_sensor.matrix().allFinite() && sensor.covariance.allFinite() &&
         std::isfinite(sensor.translation_95_m + sensor.rotation_95_rad +
                       sensor.residual_m.value_or(0) + sensor.residual_px.value_or(0));
}

bool IsFinite(const Result& result) {
  const BodyResult body = result.body.value_or(BodyResult());
  return std::ranges::all_of(result.sensors, [](const SensorResult& s) { return IsFinite(s); }) &&
         body.reference_from_body.matrix().allFinite() &&
         std::isfinite(body.length_m + body.width_m + body.length_95_m + body.width_95_m +
                       body.translation_95_m + body.rotation_95_rad);
}

}  // namespace

void DiscardLookalikes(const Inputs& inputs, const std::vector<Hypothesis>& hypotheses,
                       const Association& association, Estimate& estimate,
                       std::vector<Finding>& findings) {
  const Rig& rig = inputs.rig();
  const auto lookalike = [&](const View& view) {
    // Furniture has no checkerboard on it, and does not move about.
    const TargetModel& target = rig.targets[view.target];
    const bool lone_board = target.kind == TargetModel::Kind::kBoard && target.square_m == 0 &&
                            estimate.sensors[view.sensor]->observations < 3;
    if (target.kind != TargetModel::Kind::kBox && !lone_board) return false;
    for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
      if (inputs.FindHint(view.shot, sensor, rig.targets[view.target].name) != nullptr)
        return false;
    }
    const auto open_ended = [&](const Track& placement) {
      return placement.shot == view.shot && placement.target == view.target &&
             std::ranges::any_of(placement.seen, [&](const Track::Element& s) {
               return hypotheses[s.hypothesis].open_ended;
             });
    };
    if (std::ranges::count(estimate.unchecked_targets, view.target) > 0 &&
        std::ranges::any_of(association.tracks, open_ended))
      return true;
    constexpr double kMostMismeasured = 0.08;
    const double off =
        estimate.departures.segment<3>(estimate.model.Stretch(view.target)).cwiseAbs().maxCoeff();
    return std::ranges::count(estimate.suspicions.misstated_targets, view.target) > 0 &&
           (off > kMostMismeasured ||
            estimate.sensors[view.sensor]->error.Translation95() > kNominalSlackM / 2);
  };
  for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
    if (!estimate.sensors[sensor] || sensor == rig.reference ||
        !std::ranges::all_of(estimate.views,
                             [&](const View& v) { return v.sensor != sensor || lookalike(v); })) {
      continue;
    }
    estimate.sensors[sensor].reset();
    const std::string& name = rig.sensors[sensor].name;
    findings.push_back(
        {"TARGET_NOT_FOUND",
         fmt::format("'{}' found only something that may be furniture. Put the target "
                     "in view, on a stand, and check its size_m. If it was in view, "
                     "say so by naming it under the capture's targets.",
                     name),
         name});
  }
}

void RaiseObjections(const Rig& rig, const std::vector<Hypothesis>& hypotheses,
                     const Association& association, const Estimate& estimate,
                     std::vector<Finding>& findings) {
  for (const Track& placement : association.tracks) {
    for (const Track::Element& seen : placement.seen) {
      const Hypothesis& s = hypotheses[seen.hypothesis];
      if (s.objection.empty() ||
          std::ranges::count(estimate.views, View{s.sensor, s.target, s.shot}) == 0)
        continue;
      const std::string& name = rig.sensors[s.sensor].name;
      findings.push_back(
          {"AMBIGUOUS",
           fmt::format("In what '{}' saw in shot {}, {}.", name, s.shot + 1, s.objection), name,
           rig.targets[s.target].name, s.shot + 1});
    }
  }
}

void Conclude(const Inputs& inputs, const Association& association, const Estimate& estimate,
              Result& result) {
  const bool others_are_linked =
      !association.root_from_sensor[inputs.rig().reference] && !association.tracks.empty();
  if (others_are_linked) {
    result.findings.push_back(
        {"SENSOR_NOT_CONNECTED",
         fmt::format(
             "No target links the reference, '{}', to the other sensors, so no pose can be given "
             "in its frame. They are linked to each other: make one of them the reference.",
             result.reference),
         result.reference});
  }
  for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
    if (estimate.sensors[sensor]) {
      SensorResult& solved = result.sensors.emplace_back(Describe(inputs, estimate, sensor));
      if (result.body)
        solved.body_from_sensor =
            result.body->reference_from_body.inverse() * solved.reference_from_sensor;
      continue;
    }
    if (others_are_linked && association.root_from_sensor[sensor]) continue;
    const std::string& name = inputs.rig().sensors[sensor].name;
    result.findings.push_back(
        {"SENSOR_NOT_CONNECTED",
         fmt::format("'{}' has no pose: no target links it to '{}', directly or through other "
                     "sensors. Add a shot in which it and a linked sensor see the same target.",
                     name, result.reference),
         name});
  }
  if (!IsFinite(result)) {
    result.findings = {{"NOT_CONVERGED",
                        "The adjustment broke down. Check the intrinsics and the targets' sizes, "
                        "and capture again."}};
  } else if (result.sensors.size() > 1 || result.body) {
    std::ranges::stable_partition(result.findings, &Finding::blocking);
    result.verdict = std::ranges::any_of(result.findings, &Finding::blocking) ? Verdict::kReview
                                                                              : Verdict::kPass;
    return;
  }
  // With nothing solved, whatever was not found is the cause.
  std::erase_if(result.findings, [](const Finding& f) { return f.reason == "RANGE_OFFSET"; });
  for (Finding& finding : result.findings) finding.blocking |= finding.reason == "TARGET_NOT_FOUND";
  result.verdict = Verdict::kFail;
  result.sensors.clear();
  result.body.reset();
}

}  // namespace boresight
