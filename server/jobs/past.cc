#include "server/jobs/past.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "server/store/check_results.h"
#include "server/store/evidence.h"
#include "server/store/poses.h"

namespace boresight::server {
namespace {

// The versions of all the jobs that share this one's first captures.
std::set<int> RelatedVersions(const Store& store, const v1::Calibration& result) {
  const std::string& first = FirstJobOf(result);
  const JobFilter filter = {.vehicle = result.vehicle()};
  std::set<int> versions;
  for (PageRequest request;;) {
    const Page<v1::Job> page = store.jobs.List(filter, request);
    for (const v1::Job& job : page.items) {
      if (job.has_version() && (job.job_id() == first || job.rerun_of() == first))
        versions.insert(job.version());
      if (job.job_id() == first) return versions;  // The rest are older.
    }
    if (!page.next_below) return versions;
    request.below = *page.next_below;
  }
}

// A version is set aside when it gives way to an older one, or to one from other captures. Giving
// way to its own rerun, or to itself with more shots, says nothing against it.
bool WasSetAside(const Store& store, const v1::Calibration& active, const v1::Calibration& result) {
  const std::set<int> related = RelatedVersions(store, result);
  if (related.empty()) return false;
  const Page<v1::Activation> trail =
      store.activations.List(result.vehicle(), {.size = std::numeric_limits<size_t>::max()});
  std::set<int> active_since;
  for (const v1::Activation& change : trail.items) {  // Newest first.
    const int left = change.previous_version();
    const bool onward = related.contains(change.version()) && change.version() > left;
    // An operator has approved these captures since whatever came before.
    if (onward && change.kind() == v1::ACTIVATION_KIND_ACTIVATED) return false;
    if (!onward && related.contains(left) && !active_since.contains(left)) {
      // Going back to fewer shots turns down only those that were added, and going back to more
      // turns down only the exclusion.
      if (!related.contains(active.version()) ||
          RepeatsChoiceOf(result, store.calibrations.Get(result.vehicle(), left)))
        return true;
    }
    active_since.insert(change.version());
  }
  return false;
}

// In the order of their captures, so that a rerun does not make old ones the newest. Captures that
// could not confirm the version by themselves are left out: those that it was made from or that are
// older, and those from before a withdrawal.
std::vector<v1::Calibration> ReadEarlierChecks(Connection& db, const v1::Calibration& checked,
                                               const v1::Calibration& check) {
  constexpr int kMostRead = 32;  // Enough to find seven that can be pooled, among reruns.
  const auto ages_of = [&](const v1::Calibration& result) {
    return ReadCaptureAges(db, result.job_id(), result.provenance().spec()).all;
  };
  const int64_t own = ages_of(check).last;
  const int64_t oldest =
      std::max(checked.verdict() == v1::VERDICT_IMPORTED ? 0 : ages_of(checked).last + 1,
               FirstJobSinceWithdrawal(db, check.vehicle()));
  std::multimap<int64_t, v1::Calibration, std::greater<>> by_age;
  for (v1::Calibration& other :
       ReadCheckResults(db, check.vehicle(), checked.version(), kMostRead)) {
    const AgeRange ages = ages_of(other);
    if (ages.first >= oldest && ages.last < own) by_age.emplace(ages.last, std::move(other));
  }
  std::vector<v1::Calibration> earlier;
  for (auto& [age, other] : by_age) earlier.push_back(std::move(other));
  return earlier;
}

Past ReadPastOfCheck(Store& store, const v1::Calibration& checked, const v1::Calibration& check) {
  Past past;
  if (!check.provenance().spec().targets().empty()) return past;  // It is never pooled.
  store.database.Read(
      [&](Connection& db) { past.earlier_checks = ReadEarlierChecks(db, checked, check); });
  return past;
}

}  // namespace

Past ReadPast(Store& store, const v1::Calibration& active, const v1::Calibration& result) {
  if (result.provenance().spec().check_only()) return ReadPastOfCheck(store, active, result);
  Past past = {.was_active =
                   !result.provenance().rerun_of().empty() && WasSetAside(store, active, result)};
  store.database.Read([&](Connection& db) {
    const CaptureAges own = ReadCaptureAges(db, result.job_id(), result.provenance().spec());
    const CaptureAges other = ReadCaptureAges(db, active.job_id(), active.provenance().spec());
    past.active_is_later = other.all.last > own.all.first;
    // An import has no captures, and is later only than the jobs that were submitted before it.
    const bool imported_since = active.verdict() == v1::VERDICT_IMPORTED && other.job > own.job;
    for (const auto& [name, pose] : ReadPoses(db, active.vehicle(), active.version())) {
      if (imported_since || pose.captured > own.Of(name).first) past.later_sensors.insert(name);
    }
  });
  return past;
}

}  // namespace boresight::server
