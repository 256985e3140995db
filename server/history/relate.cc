#include "server/history/relate.h"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include "server/history/carry_over.h"
#include "server/history/check.h"
#include "server/history/compare.h"
#include "server/history/findings.h"

namespace boresight::server {
namespace {

// The vehicle may have changed since the captures of a rerun were made.
void HoldBackIfSuperseded(const v1::Calibration& active, v1::Calibration& result) {
  const v1::Provenance& own = result.provenance();
  const v1::Provenance& other = active.provenance();
  if (own.rerun_of().empty() || own.rerun_of() == active.job_id() ||
      (other.has_submit_time() ? other.submit_time() : other.create_time()) <= own.submit_time()) {
    return;
  }
  AddFinding({"SUPERSEDED",
              fmt::format("This is a rerun of job {}, and the active version {} is from later "
                          "captures. Activate it only if the vehicle has not changed since.",
                          own.rerun_of(), active.version())},
             result);
}

}  // namespace

void RelateToActive(const std::optional<v1::Calibration>& active, v1::Calibration& result) {
  const v1::JobSpec& spec = result.provenance().spec();
  if (spec.check_only()) result.set_check(v1::CHECK_OUTCOME_UNDECIDED);
  if (!active || result.verdict() == v1::VERDICT_FAIL) return;
  NoteMovements(*active, result);
  if (spec.check_only()) return JudgeCheck(*active, result);

  CarryOver(*active, result);
  HoldBackIfSuperseded(*active, result);
  if (!spec.reference().empty() && spec.reference() != result.reference()) {
    AddFinding({"NOT_CARRIED_OVER",
                fmt::format("The reference '{}' could not be carried over from version {}, so the "
                            "poses are against '{}'. Include it in the job.",
                            spec.reference(), active->version(), result.reference()),
                spec.reference()},
               result);
  }
}

}  // namespace boresight::server
