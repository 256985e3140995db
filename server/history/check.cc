#include "server/history/check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/history/drift.h"
#include "core/solve/pose_error.h"
#include "core/solve/thresholds.h"
#include "server/convert/mountings.h"
#include "server/convert/tolerance.h"
#include "server/history/findings.h"

namespace boresight::server {
namespace {

// Returns whether the sensor is clearly out of tolerance. The checked pose is what the vehicle
// drives on, so only the new pose's uncertainty counts.
bool JudgePose(const std::string& name, const Pose& checked, const UncertainPose& found,
               v1::Calibration& result) {
  const v1::Tolerance& tolerance = ToleranceOf(name, result);
  const auto is_within = [&](double distance_m, double angle_rad) {
    return distance_m <= tolerance.translation_m() &&
           Degrees(angle_rad) <= tolerance.rotation_deg();
  };
  const PoseError error = {Difference(found.pose, checked), found.covariance};
  if (is_within(error.Translation95(), error.Rotation95())) return false;

  const double distance_m = error.mean.head<3>().norm();
  const double angle_rad = error.mean.tail<3>().norm();
  const bool wrong = !is_within(distance_m, angle_rad) &&
                     InSigmas(error.mean, error.covariance) > thresholds::kSignificantSigmas;
  const std::string measured = fmt::format(
      "Against '{}', these captures put '{}' {} from where version {} has it", result.reference(),
      name, DistanceAndAngle(distance_m, Degrees(angle_rad)), result.comparison().from_version());
  const std::string allowed = DistanceAndAngle(tolerance.translation_m(), tolerance.rotation_deg());
  AddFinding(wrong
                 ? Finding{"OUT_OF_TOLERANCE",
                           fmt::format("{}, and the tolerance is {}. Calibrate the vehicle again.",
                                       measured, allowed),
                           name}
                 : Finding{"TOO_UNCERTAIN",
                           fmt::format(
                               "{}. It may be off by {}, and the tolerance is {}. Add shots, or "
                               "calibrate the vehicle again.",
                               measured,
                               DistanceAndAngle(error.Translation95(), Degrees(error.Rotation95())),
                               allowed),
                           name},
             result);
  return wrong;
}

bool JudgeRangeOffset(const std::string& name, const v1::SensorCalibration& checked,
                      v1::Calibration& result) {
  const v1::SensorCalibration& found = result.sensors().at(name);
  const double change_m = std::abs(found.range_offset_m() - checked.range_offset_m());
  const double doubt_m = std::max(found.range_offset_95_m(), checked.range_offset_95_m());
  if (change_m <= std::max(doubt_m, ToleranceOf(name, result).translation_m() *
                                        thresholds::kOffsetShareOfTolerance))
    return false;
  AddFinding({"RANGE_OFFSET",
              fmt::format("'{}' now reads {:.0f} mm long, and version {} allows for {:.0f} mm. "
                          "Calibrate the vehicle again.",
                          name, 1000 * found.range_offset_m(), result.comparison().from_version(),
                          1000 * checked.range_offset_m()),
              name},
             result);
  // Captures that show no offset may merely be too weak to.
  return found.has_range_offset_m();
}

}  // namespace

void JudgeCheck(const v1::Calibration& checked, v1::Calibration& result) {
  bool wrong_lens = false;
  bool doubtful = false;
  for (const v1::Finding& finding : result.findings()) {
    if (!finding.blocking()) continue;
    // Sound captures lean towards another focal length now and then, and a refutation is for good.
    wrong_lens |= finding.reason() == "INTRINSICS_MISMATCH" && !finding.suspected();
    doubtful |= finding.reason() != "TOO_UNCERTAIN" && finding.reason() != "SENSOR_MOVED";
  }

  const Mountings before = MountingsOf(checked);
  bool wrong = false;
  for (const auto& [name, found] : MountingsOf(result)) {
    wrong |= JudgePose(name, Between(before, result.reference(), name).pose, found, result);
    wrong |= JudgeRangeOffset(name, checked.sensors().at(name), result);
  }
  result.set_check(result.verdict() == v1::VERDICT_PASS ? v1::CHECK_OUTCOME_RIGHT
                   : wrong_lens || (wrong && !doubtful) ? v1::CHECK_OUTCOME_WRONG
                                                        : v1::CHECK_OUTCOME_UNDECIDED);

  result.mutable_comparison()->clear_removed();
  if (const std::set<std::string> unchecked = LeftOut(checked, result); !unchecked.empty()) {
    AddFinding({.reason = "NOT_CHECKED",
                .message = fmt::format("This job says nothing of {}, of which it has no captures.",
                                       QuotedNames(unchecked)),
                .blocking = false},
               result);
  }
}

}  // namespace boresight::server
