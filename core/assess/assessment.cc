#include "core/assess/assessment.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/assess/distortion.h"

namespace boresight {
namespace {

using Findings = std::vector<Finding>;

std::string InShot(const View& view) {
  return view.shot < 0 ? "" : fmt::format(" in shot {}", view.shot + 1);
}

// Only the lengths that were measured, and that are off.
std::string BoardMismatch(const TargetModel& target, const Vector3& stretches,
                          const Vector3& sigmas, std::string_view verb) {
  const Eigen::Array3d off = stretches.array().abs() / (sigmas.array() + 1e-12);
  const double outline_off = off.head<2>().maxCoeff();
  const double print_off = off.z();
  const double telling = std::min(3.0, std::max(outline_off, print_off));
  std::vector<std::string> parts;
  if (print_off >= telling && target.square_m > 0) {
    parts.push_back(
        fmt::format("'{}' is stated to have squares of {:.4f} m, but the data {} {:.4f} m (± "
                    "{:.1f} mm). Measure across several squares, and correct square_m.",
                    target.name, target.square_m, verb, target.square_m * (1 + stretches.z()),
                    2000 * target.square_m * sigmas.z()));
  }
  // An outline that was measured against the squares is wrong if they are.
  if (outline_off >= telling && !target.outline_m.empty() &&
      (parts.empty() || !target.outline_from_images)) {
    const Vector2 stated_m = target.size_m.head<2>();
    const Vector2 fitted_m = stated_m + stated_m.cwiseProduct(stretches.head<2>());
    parts.push_back(
        fmt::format("'{}' {} to span {:.3f} m, but the data {} {:.3f} m (± {:.0f} mm). Measure its "
                    "outline, and state it.",
                    target.name, target.outline_from_images ? "seems in the images" : "is stated",
                    fmt::join(stated_m, " x "), verb, fmt::join(fitted_m, " x "),
                    2000 * stated_m.cwiseProduct(sigmas.head<2>()).maxCoeff()));
  }
  return fmt::format("{}", fmt::join(parts, " "));
}

void CheckStatedValues(const Rig& rig, const Estimate& estimate, Findings& findings) {
  Parameters model = estimate.model;
  model.departures = estimate.departures;
  const auto surely = [](const std::vector<int>& rejected, int i) {
    return std::ranges::count(rejected, i) > 0;
  };
  for (const int i : estimate.suspicions.misstated_targets) {
    const TargetModel& target = rig.targets[i];
    const std::string_view verb =
        surely(estimate.rejections.misstated_targets, i) ? "fit" : "lean towards";
    if (target.kind == TargetModel::Kind::kBoard) {
      findings.push_back(
          {"TARGET_SIZE_MISMATCH",
           BoardMismatch(target, model.departures.segment<3>(model.Stretch(i)),
                         estimate.departure_sigmas.segment<3>(model.Stretch(i)), verb),
           "", target.name});
      continue;
    }
    const Vector3 fitted = model.FittedSize(i, target.size_m);
    const double sigma_m =
        target.size_m.cwiseProduct(estimate.departure_sigmas.segment<3>(model.Stretch(i)))
            .maxCoeff();
    findings.push_back({.reason = "TARGET_SIZE_MISMATCH",
                        .message = fmt::format(
                            "'{}' is stated as {:.3f} m, but the data {} {:.3f} m (± {:.0f} mm). "
                            "Measure its outside edges again, and check that it is square.",
                            target.name, fmt::join(target.size_m, " x "), verb,
                            fmt::join(fitted, " x "), 2000 * sigma_m),
                        .target = target.name});
  }
  for (const int i : estimate.unchecked_targets) {
    if (surely(estimate.rejections.misstated_targets, i)) continue;
    findings.push_back(
        {.reason = "TARGET_SIZE_UNCHECKED",
         .message = fmt::format(
             "'{}' is too small in the clouds, or too little of its outline shows, to confirm its "
             "size. Bring it closer, clear of other things, and upload whole clouds.",
             rig.targets[i].name),
         .target = rig.targets[i].name});
  }
  for (const int i : estimate.suspicions.biased_sensors) {
    if (!estimate.sensors[i]) continue;
    const bool sure = surely(estimate.rejections.biased_sensors, i);
    const Rig::Sensor& sensor = rig.sensors[i];
    const double bias = model.departures[Parameters::Bias(i)];
    const double margin = 2 * estimate.departure_sigmas[Parameters::Bias(i)];
    if (sensor.is_camera) {
      findings.push_back(
          {"INTRINSICS_MISMATCH",
           fmt::format("The images of '{}' {} focal lengths {:.3f} times the stated fx and fy (± "
                       "{:.3f}), so an fx of {:.1f}. Calibrate its intrinsics again, and check "
                       "whether the images are raw or rectified.",
                       sensor.name, sure ? "fit" : "lean towards", 1 + bias, margin,
                       (1 + bias) * sensor.focal_px),
           sensor.name});
    } else {
      // Beyond this, a wrong size is a likelier cause than any sensor's fault.
      constexpr double kLargestOffsetM = 0.15;
      findings.push_back(
          {.reason = "RANGE_OFFSET",
           .message = fmt::format(
               "'{}' {} {:.0f} ± {:.0f} mm too {}. {} A target of another size than stated can "
               "look the same.",
               sensor.name, sure ? "reads" : "may read", 1000 * std::abs(bias), 1000 * margin,
               bias > 0 ? "long" : "short",
               sure ? "The poses allow for it: correct its ranges by as much, or have it serviced."
                    : "Add a shot with a target nearer, to settle it."),
           .sensor = sensor.name,
           .blocking = !sure || std::abs(bias) > kLargestOffsetM});
    }
  }
}

void CheckAgreement(const Rig& rig, const Estimate& estimate, const Association& association,
                    Findings& findings) {
  for (const Ambiguity& ambiguity : association.ambiguities) {
    if (!estimate.sensors[ambiguity.sensor]) continue;
    const std::string& name = rig.sensors[ambiguity.sensor].name;
    findings.push_back(
        {"AMBIGUOUS",
         fmt::format("Another pose of '{}', {:.2f} m and {:.0f} degrees from this one, fits about "
                     "as well. Give it a nominal pose, or add a shot or points elsewhere. A box or "
                     "a board whose edges all differ helps too.",
                     name, ambiguity.difference.head<3>().norm(),
                     Degrees(ambiguity.difference.tail<3>().norm())),
         name});
  }
  for (const View& view : estimate.outliers) {
    findings.push_back(RejectedView(rig, view, "it disagrees with the other observations"));
  }
  for (const View& view : estimate.disputed) {
    const std::string& sensor = rig.sensors[view.sensor].name;
    const std::string& target = rig.targets[view.target].name;
    findings.push_back(
        {"INCONSISTENT",
         fmt::format("What '{}' saw of '{}'{} does not fit the other data, and there are "
                     "too few to tell which is wrong. Check that nothing moved and that the target "
                     "is rigid and square, or add a shot.",
                     sensor, target, InShot(view)),
         sensor, target, view.shot + 1});
  }
}

// What to capture next. `along` is the axis of the reference along which the position is too weak,
// if any.
std::string Remedy(const Rig& rig, const Estimate& estimate, int sensor,
                   std::optional<char> along) {
  const auto view = std::ranges::find(estimate.views, sensor, &View::sensor);
  switch (view == estimate.views.end() ? TargetModel::Kind::kBox : rig.targets[view->target].kind) {
    case TargetModel::Kind::kBoard:
      return fmt::format(
          "Add shots with the board near and far and at both sides of the view. Tilt it forwards, "
          "backwards and to each side by 30 degrees or more{}, and stand it on a corner.",
          along
              ? fmt::format(", so that its slope to the {} axis differs from shot to shot", *along)
              : "");
    case TargetModel::Kind::kField:
      return "Survey more walls, stand so that the scan crosses each of them steeply, or add shots "
             "from other places.";
    case TargetModel::Kind::kBeams:
      return "Add points that are nearer, further away and spread more widely over the image.";
    case TargetModel::Kind::kBox:
      break;
  }
  return "Use a larger or nearer target, or add shots with it in other places.";
}

bool IsOpen(const Rig& rig, const PoseError& error) {
  return error.Translation95() > std::max(10 * rig.tolerance_m, 0.3) ||
         error.Rotation95() > std::max(10 * rig.tolerance_rad, Radians(5));
}

void CheckUncertainty(const Rig& rig, const Estimate& estimate, int sensor, Findings& findings) {
  const std::string& name = rig.sensors[sensor].name;
  const PoseError& error = estimate.sensors[sensor]->error;
  const auto weakest = [&](int first, bool too_weak) -> std::optional<char> {
    int axis = 0;
    error.SecondMoment().diagonal().segment<3>(first).maxCoeff(&axis);
    return too_weak ? std::optional("xyz"[axis]) : std::nullopt;
  };
  const auto along = weakest(0, !(error.Translation95() <= rig.tolerance_m));
  const auto about = weakest(3, !(error.Rotation95() <= rig.tolerance_rad));
  if (!along && !about) return;
  std::vector<std::string> axes;
  if (along) axes.push_back(fmt::format("along the {} axis", *along));
  if (about) axes.push_back(fmt::format("about the {} axis", *about));
  findings.push_back(
      {"TOO_UNCERTAIN",
       fmt::format("'{}' is known to {:.1f} mm and {:.2f} degrees at 95% confidence, but the "
                   "tolerance is {:g} mm and {:g} degrees. It is {} {} of '{}'. {}",
                   name, 1000 * error.Translation95(), Degrees(error.Rotation95()),
                   1000 * rig.tolerance_m, Degrees(rig.tolerance_rad),
                   IsOpen(rig, error) ? "all but free" : "weakest", fmt::join(axes, " and "),
                   rig.sensors[rig.reference].name, Remedy(rig, estimate, sensor, along)),
       name});
}

void CheckMounting(const Rig& rig, int sensor, const Pose& pose, const PoseError& error,
                   Findings& findings) {
  const auto expected = Expect(rig, rig.reference, sensor);
  if (!expected) return;
  const Vector6 off = Difference(pose, expected->a_from_b);
  // Half as much again, so that a nominal at its very limit raises nothing.
  if (off.head<3>().norm() < 1.5 * expected->slack_m + error.Translation95() &&
      off.tail<3>().norm() < 1.5 * expected->slack_rad + error.Rotation95()) {
    return;
  }
  const std::string& name = rig.sensors[sensor].name;
  findings.push_back(
      {expected->from_nominals ? "NOMINAL_MISMATCH" : "SENSOR_MOVED",
       fmt::format(
           "'{}' is {:.2f} m and {:.1f} degrees from {}. Look at the overlays, then {}.", name,
           off.head<3>().norm(), Degrees(off.tail<3>().norm()),
           expected->from_nominals ? "its nominal pose" : "where the active calibration has it",
           expected->from_nominals ? "correct the nominal or the mounting"
                                   : "check that its files are its own, or confirm the new "
                                     "mounting with a nominal pose"),
       name});
}

}  // namespace

Finding RejectedView(const Rig& rig, const View& view, const std::string& why) {
  const std::string& sensor = rig.sensors[view.sensor].name;
  const std::string& target = rig.targets[view.target].name;
  return {"SHOT_REJECTED",
          fmt::format("What '{}' saw of '{}'{} was left out: {}. Nothing may move during a "
                      "shot.",
                      sensor, target, InShot(view), why),
          sensor,
          target,
          view.shot + 1,
          false};
}

std::vector<Finding> Assess(const Rig& rig, const Estimate& estimate,
                            const Association& association) {
  // Edges that are off by more than this are not the edges of the stated target.
  constexpr double kLargestEdgeNoisePx = 4;
  Findings findings;
  if (!estimate.converged) {
    findings.push_back({"NOT_CONVERGED",
                        "The adjustment did not settle. Check in the overlays that the right "
                        "things were found, and capture again."});
  }
  // Observations that disagree bend the stated values, and would put the blame on them.
  // So does a pose that is all but free.
  const bool open = std::ranges::any_of(
      estimate.sensors, [&](const auto& sensor) { return sensor && IsOpen(rig, sensor->error); });
  if (estimate.disputed.empty() && !(open && estimate.rejections.misstated_targets.empty() &&
                                     estimate.rejections.biased_sensors.empty()))
    CheckStatedValues(rig, estimate, findings);
  if (estimate.converged && !open)
    std::ranges::move(CheckDistortion(rig, estimate), std::back_inserter(findings));
  CheckAgreement(rig, estimate, association, findings);
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    const std::optional<SensorEstimate>& sensor = estimate.sensors[i];
    if (!sensor) continue;
    const std::string& name = rig.sensors[i].name;
    if (rig.sensors[i].is_camera && sensor->angle_noise > kLargestEdgeNoisePx &&
        std::ranges::any_of(estimate.views, [&](const View& view) {
          return view.sensor == i && rig.targets[view.target].Measured();
        })) {
      findings.push_back({"POOR_FIT",
                          fmt::format("The target in an image of '{}' is {:.1f} px from its fitted "
                                      "shape. Check the overlay, the clicks and the distortion.",
                                      name, sensor->angle_noise),
                          name});
    }
    if (i == rig.reference) continue;
    CheckUncertainty(rig, estimate, i, findings);
    CheckMounting(rig, i, estimate.model.reference_from_sensor[i], sensor->error, findings);
  }
  return findings;
}

}  // namespace boresight
