#include "server/jobs/past.h"

#include <limits>
#include <set>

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

}  // namespace

Past ReadPast(Store& store, const v1::Calibration& active, const v1::Calibration& result) {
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
