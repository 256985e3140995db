#include "server/history/relate.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "server/convert/tolerance.h"
#include "server/history/carry_over.h"
#include "server/history/check.h"
#include "server/history/common_scale.h"
#include "server/history/compare.h"
#include "server/history/findings.h"

namespace boresight::server {
namespace {

struct JobCaptures {
  std::set<std::string> used;
  std::set<std::string> excluded;
};

JobCaptures CapturesOf(const v1::Calibration& calibration) {
  const v1::JobSpec& spec = calibration.provenance().spec();
  JobCaptures captures;
  for (int shot = 0; shot < spec.shots_size(); ++shot) {
    const auto add = [shot](const v1::Capture& capture, std::set<std::string>& keys) {
      if (capture.inputs().empty()) keys.insert(fmt::format("{}\n{}", capture.sensor(), shot));
      for (const v1::Input& input : capture.inputs())
        keys.insert(capture.sensor() + "\n" + input.sha256());
    };
    for (const v1::Capture& capture : spec.shots(shot).captures()) add(capture, captures.used);
    for (const v1::Capture& capture : spec.shots(shot).excluded_captures())
      add(capture, captures.excluded);
  }
  return captures;
}

// Whether some capture that the other rests on is neither used nor deliberately excluded.
bool Overlooks(const v1::Calibration& calibration, const v1::Calibration& other) {
  JobCaptures own = CapturesOf(calibration);
  own.used.merge(own.excluded);
  return !std::ranges::includes(own.used, CapturesOf(other).used);
}

// A job with added shots is as old as its first captures: they may outvote the rest.
bool IsStale(const Past& past, const v1::Calibration& result) {
  if (!result.provenance().rerun_of().empty()) return past.active_is_later;
  return std::ranges::any_of(result.comparison().shifts(), [&](const v1::SensorShift& shift) {
    const v1::Tolerance& tolerance = ToleranceOf(shift.sensor(), result);
    const bool new_lens =
        shift.intrinsics_changed() && !result.sensors().at(shift.sensor()).intrinsics_estimated();
    return past.later_sensors.contains(shift.sensor()) &&
           (shift.movement() != v1::MOVEMENT_STILL || new_lens ||
            shift.distance_m() > tolerance.translation_m() ||
            shift.angle_deg() > tolerance.rotation_deg());
  });
}

// The vehicle may have changed since old captures were made, and an operator may have turned them
// down.
void HoldBackIfSuperseded(const v1::Calibration& active, const Past& past,
                          v1::Calibration& result) {
  const bool related = FirstJobOf(result) == FirstJobOf(active) && !FirstJobOf(result).empty();
  std::string why;
  if (related && Overlooks(result, active)) {
    why = fmt::format("has shots that this job lacks, so rerun or add to its job, {}",
                      active.job_id());
  } else if (!related && IsStale(past, result)) {
    why = "is from later captures";
  } else if (past.was_active) {
    why = "has taken the place of an earlier result from these captures";
  } else {
    return;
  }
  AddFinding(
      {"SUPERSEDED",
       fmt::format(
           "The active version {} {}. Activate this one only if it is how the vehicle is now.",
           active.version(), why)},
      result);
}

void NoteNames(const v1::Calibration& active, v1::Calibration& result) {
  const v1::JobSpec& spec = result.provenance().spec();
  if (!spec.reference().empty() && spec.reference() != result.reference()) {
    AddFinding({"NOT_CARRIED_OVER",
                fmt::format("The reference '{}' could not be carried over from version {}, so the "
                            "poses are against '{}'. Include it in the job.",
                            spec.reference(), active.version(), result.reference()),
                spec.reference()},
               result);
  } else if (result.reference() != active.reference() &&
             result.sensors().contains(active.reference())) {
    AddFinding({.reason = "REFERENCE_CHANGED",
                .message = fmt::format("The poses are against '{}', and those of version {} were "
                                       "against '{}'. To keep the frame, name that as `reference`.",
                                       result.reference(), active.version(), active.reference()),
                .blocking = false},
               result);
  }
  for (const std::string& name : spec.retired()) {
    if (active.sensors().contains(name)) continue;
    AddFinding({.reason = "NOTHING_RETIRED",
                .message = fmt::format(
                    "Version {} has no sensor '{}' to retire. Correct the name, or remove it.",
                    active.version(), name),
                .blocking = false},
               result);
  }
}

}  // namespace

const std::string& FirstJobOf(const v1::Calibration& calibration) {
  const std::string& first = calibration.provenance().rerun_of();
  return first.empty() ? calibration.job_id() : first;
}

bool RepeatsChoiceOf(const v1::Calibration& calibration, const v1::Calibration& other) {
  const JobCaptures own = CapturesOf(calibration);
  const JobCaptures others = CapturesOf(other);
  return std::ranges::includes(own.used, others.used) &&
         std::ranges::includes(own.excluded, others.excluded);
}

void RelateToActive(const std::optional<v1::Calibration>& active, v1::Calibration& result,
                    const Past& past) {
  const v1::JobSpec& spec = result.provenance().spec();
  if (spec.check_only()) result.set_check(v1::CHECK_OUTCOME_UNDECIDED);
  if (!active || result.verdict() == v1::VERDICT_FAIL) return;
  NoteMovements(*active, result);
  SuspectCommonScale(*active, result);
  if (spec.check_only()) return JudgeCheck(*active, result, past.earlier_checks);

  CarryOver(*active, result);
  HoldBackIfSuperseded(*active, past, result);
  NoteNames(*active, result);
}

}  // namespace boresight::server
