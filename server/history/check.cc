#include "server/history/check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/solve/thresholds.h"
#include "server/convert/mountings.h"
#include "server/convert/tolerance.h"
#include "server/history/check_series.h"
#include "server/history/compare.h"
#include "server/history/findings.h"
#include "server/history/judgement.h"

namespace boresight::server {
namespace {

using Judgements = std::map<std::string, Judgement>;

template <typename Predicate>
void EraseFindings(v1::Calibration& result, const Predicate& unwanted) {
  auto& findings = *result.mutable_findings();
  findings.erase(std::remove_if(findings.begin(), findings.end(), unwanted), findings.end());
}

v1::PoseOffset OffsetToProto(const PoseError& error) {
  const PoseError noise = {.covariance = error.covariance};
  v1::PoseOffset offset;
  offset.set_distance_m(error.mean.head<3>().norm());
  offset.set_angle_deg(Degrees(error.mean.tail<3>().norm()));
  offset.set_translation_95_m(noise.Translation95());
  offset.set_rotation_95_deg(Degrees(noise.Rotation95()));
  return offset;
}

void AddCheckedSensor(const std::string& name, const Judgement& judgement,
                      v1::Calibration& result) {
  v1::CheckedSensor& sensor = *result.add_checked_sensors();
  sensor.set_sensor(name);
  *sensor.mutable_own() = OffsetToProto(judgement.own);
  *sensor.mutable_pooled() = OffsetToProto(judgement.pooled);
  sensor.mutable_pooled_job_ids()->Assign(judgement.pooled_job_ids.begin(),
                                          judgement.pooled_job_ids.end());
}

std::string WhyUndecided(const Judgement& judgement, const std::string& allowed) {
  const auto bound = [](const PoseError& error) {
    return DistanceAndAngle(error.Translation95(), Degrees(error.Rotation95()));
  };
  if (judgement.outcome == Judgement::Outcome::kOneShot)
    return "That rests on a single shot, which is too little to confirm or refute a version.";
  if (judgement.outcome == Judgement::Outcome::kOwnTooWeak) {
    return fmt::format(
        "But the latest captures do not rule out a recent knock: by this check alone it may be off "
        "by {}, and the tolerance is {}.",
        bound(judgement.own), allowed);
  }
  return fmt::format("It may be off by {}, and the tolerance is {}.", bound(judgement.pooled),
                     allowed);
}

std::string WhatIsNeeded(const v1::Calibration& result, const std::string& name) {
  if (!RestsOnScene(result, name)) return "Add shots, or calibrate the vehicle again.";
  return std::string(result.provenance().spec().moving()
                         ? "Under way, a lag between sensors looks like a shift, so stops are "
                           "needed. "
                         : "") +
         "Check again with more frames from other places, with buildings, poles and markings, "
         "taken at a stop.";
}

// The solver found this check's own captures too uncertain, and with earlier ones they are not.
void LiftUncertainty(const std::string& name, v1::Calibration& result) {
  EraseFindings(result, [&](const v1::Finding& finding) {
    return finding.reason() == "TOO_UNCERTAIN" && finding.sensor() == name;
  });
  if (std::ranges::none_of(result.findings(), &v1::Finding::blocking))
    result.set_verdict(v1::VERDICT_PASS);
}

void AddPoseFinding(const std::string& name, const Judgement& judgement, int version,
                    v1::Calibration& result) {
  const size_t earlier = judgement.pooled_job_ids.size();
  const v1::PoseOffset offset = OffsetToProto(judgement.pooled);
  const std::string measured = fmt::format(
      "Against '{}', these captures{} put '{}' {} from where version {} has it", result.reference(),
      earlier == 0 ? "" : fmt::format(" and {} earlier check{}", earlier, earlier == 1 ? "" : "s"),
      name, DistanceAndAngle(offset.distance_m(), offset.angle_deg()), version);
  const v1::Tolerance& tolerance = ToleranceOf(name, result);
  const std::string allowed = DistanceAndAngle(tolerance.translation_m(), tolerance.rotation_deg());
  if (judgement.outcome == Judgement::Outcome::kWrong) {
    AddFinding({"OUT_OF_TOLERANCE",
                fmt::format("{}, and the tolerance is {}. Calibrate the vehicle again.", measured,
                            allowed),
                name},
               result);
  } else if (judgement.outcome != Judgement::Outcome::kRight) {
    AddFinding({"TOO_UNCERTAIN",
                fmt::format("{}. {} {}", measured, WhyUndecided(judgement, allowed),
                            WhatIsNeeded(result, name)),
                name},
               result);
  } else if (earlier > 0) {
    LiftUncertainty(name, result);
    AddFinding({.reason = "CHECKS_POOLED",
                .message = measured + ". Together they show it within the tolerance.",
                .sensor = name,
                .blocking = false},
               result);
  }
}

// Whether all that the check knows of a sensor's lens or ranges is from the surroundings of one
// shot. The reference has no contribution of its own, so it goes by the others'.
bool IsSeenInOneShot(const v1::Calibration& result, const std::string& name) {
  int shots = -1;
  for (const auto& [other, sensor] : result.sensors()) {
    if ((other == name || name == result.reference()) && RestsOnScene(result, other))
      shots = std::max(shots, SceneShots(result, other));
  }
  return shots == 0 || shots == 1;
}

void SuspectWhatOneShotShows(v1::Calibration& result) {
  for (v1::Finding& finding : *result.mutable_findings()) {
    if ((finding.reason() == "INTRINSICS_MISMATCH" || finding.reason() == "RANGE_OFFSET") &&
        finding.blocking() && IsSeenInOneShot(result, finding.sensor()))
      finding.set_suspected(true);
  }
}

bool JudgeRangeOffset(const std::string& name, const v1::SensorCalibration& checked, int version,
                      v1::Calibration& result) {
  const v1::SensorCalibration& found = result.sensors().at(name);
  const double change_m = std::abs(found.range_offset_m() - checked.range_offset_m());
  const double doubt_m = std::max(found.range_offset_95_m(), checked.range_offset_95_m());
  if (change_m <= std::max(doubt_m, ToleranceOf(name, result).translation_m() *
                                        thresholds::kOffsetShareOfTolerance))
    return false;
  const bool is_one_shot = IsSeenInOneShot(result, name);
  AddFinding(
      {"RANGE_OFFSET",
       fmt::format("'{}' now reads {:.0f} mm long, and version {} allows for {:.0f} mm. "
                   "{}",
                   name, 1000 * found.range_offset_m(), version, 1000 * checked.range_offset_m(),
                   is_one_shot ? "That rests on a single shot, so check again with more."
                               : "Calibrate the vehicle again."),
       name},
      result);
  // Captures that show no offset may merely be too weak to.
  return found.has_range_offset_m() && !is_one_shot;
}

// The comparison decides which sensor is blamed, and whether the vehicle needs attention. So it is
// made again from the pooled poses, and without those that rest on a single shot.
void RestateMovements(const v1::Calibration& checked, const Judgements& judgements,
                      v1::Calibration& result) {
  if (std::ranges::all_of(judgements, [](const auto& entry) {
        return entry.second.may_report_movement && entry.second.pooled_job_ids.empty();
      }))
    return;
  EraseFindings(result, [](const v1::Finding& finding) {
    return !finding.blocking() &&
           (finding.reason() == "SENSOR_MOVED" || finding.reason() == "DIFFERS_FROM_IMPORT");
  });
  const Mountings before = MountingsOf(checked);
  v1::Calibration judged = result;
  for (const auto& [name, judgement] : judgements) {
    const Pose pose =
        Perturb(Between(before, result.reference(), name).pose, judgement.pooled.mean);
    Remount({pose, judgement.pooled.covariance}, judged.mutable_sensors()->at(name));
    if (!judgement.may_report_movement) judged.mutable_sensors()->erase(name);
  }
  NoteMovements(checked, judged);
  *result.mutable_comparison() = judged.comparison();
  *result.mutable_findings() = judged.findings();
}

bool IsCertain(const v1::Calibration& result, const std::string& reason) {
  return std::ranges::any_of(result.findings(), [&](const v1::Finding& finding) {
    return finding.blocking() && finding.reason() == reason && !finding.suspected();
  });
}

// A target that is misstated, badly found or mismatched can fit another lens.
bool CouldFeignALens(const v1::Calibration& result) {
  return IsCertain(result, "TARGET_SIZE_MISMATCH") || IsCertain(result, "INCONSISTENT") ||
         IsCertain(result, "RANGE_OFFSET") ||
         std::ranges::any_of(result.findings(), [](const v1::Finding& finding) {
           return finding.reason() == "SCENE_DISAGREES" || finding.reason() == "AMBIGUOUS";
         });
}

}  // namespace

void JudgeCheck(const v1::Calibration& checked, v1::Calibration& result,
                std::span<const v1::Calibration> earlier) {
  const Mountings found = MountingsOf(result);
  Judgements judgements;
  for (const auto& [name, mounting] : found) {
    if (name != result.reference()) judgements[name] = JudgeSensor(checked, result, name, earlier);
  }
  RestateMovements(checked, judgements, result);

  const bool doubtful = std::ranges::any_of(result.findings(), [](const v1::Finding& finding) {
    return finding.blocking() && finding.reason() != "TOO_UNCERTAIN" &&
           finding.reason() != "SENSOR_MOVED";
  });
  const bool may_refute_a_lens = !CouldFeignALens(result);
  bool wrong = false;
  for (const auto& [name, mounting] : found) {
    if (const auto judged = judgements.find(name); judged != judgements.end()) {
      AddCheckedSensor(name, judged->second, result);
      AddPoseFinding(name, judged->second, checked.version(), result);
      wrong |= judged->second.outcome == Judgement::Outcome::kWrong;
    }
    wrong |= JudgeRangeOffset(name, checked.sensors().at(name), checked.version(), result);
  }
  SuspectWhatOneShotShows(result);
  // Sound captures lean towards another focal length now and then, and a refutation is for good.
  const bool wrong_lens = may_refute_a_lens && IsCertain(result, "INTRINSICS_MISMATCH");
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
