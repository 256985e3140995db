#include "server/history/relate.h"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>

#include "server/history/carry_over.h"
#include "server/history/check.h"
#include "server/history/compare.h"
#include "server/history/findings.h"

namespace boresight::server {
namespace {

// The vehicle may have changed since old captures were made, and an operator may have turned them
// down.
void HoldBackIfSuperseded(const v1::Calibration& active, bool was_active, v1::Calibration& result) {
  constexpr int kSameVisitS = 600;
  const v1::Provenance& own = result.provenance();
  const v1::Provenance& other = active.provenance();
  const bool is_rerun = !own.rerun_of().empty();
  if (is_rerun && (own.rerun_of() == active.job_id() || own.rerun_of() == other.rerun_of())) return;
  const auto older_by =
      (other.has_submit_time() ? other.submit_time() : other.create_time()) - own.submit_time();
  const bool disagrees = std::ranges::any_of(
      result.comparison().shifts(),
      [](const v1::SensorShift& shift) { return shift.movement() != v1::MOVEMENT_STILL; });
  const bool stale = is_rerun ? older_by > google::protobuf::Duration()
                              : disagrees && older_by.seconds() > kSameVisitS;
  if (!stale && !was_active) return;
  AddFinding(
      {"SUPERSEDED",
       fmt::format(
           "The active version {} {}. Activate this one only if it is how the vehicle is now.",
           active.version(),
           stale ? "is from later captures"
                 : "has taken the place of an earlier result from these captures")},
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

void RelateToActive(const std::optional<v1::Calibration>& active, v1::Calibration& result,
                    bool was_active) {
  const v1::JobSpec& spec = result.provenance().spec();
  if (spec.check_only()) result.set_check(v1::CHECK_OUTCOME_UNDECIDED);
  if (!active || result.verdict() == v1::VERDICT_FAIL) return;
  NoteMovements(*active, result);
  if (spec.check_only()) return JudgeCheck(*active, result);

  CarryOver(*active, result);
  HoldBackIfSuperseded(*active, was_active, result);
  NoteNames(*active, result);
}

}  // namespace boresight::server
