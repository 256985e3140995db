#include "server/report/dossier.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <system_error>

#include "base/error.h"
#include "server/store/check_results.h"

namespace boresight::server {
namespace {

// Versions from before kinds were stored show them only in their names and captions.
v1::ArtifactKind KindOf(const v1::Artifact& artifact) {
  if (artifact.kind() != v1::ARTIFACT_KIND_UNSPECIFIED) return artifact.kind();
  if (artifact.name() == "plan.svg") return v1::ARTIFACT_KIND_PLAN;
  if (artifact.name().starts_with("beams-")) return v1::ARTIFACT_KIND_BEAMS;
  return artifact.caption().find(": close-up of ") == std::string::npos
             ? v1::ARTIFACT_KIND_OVERLAY
             : v1::ARTIFACT_KIND_CLOSE_UP;
}

// The indices of the artifacts that a page can show, the most wanted first: each sensor's first of
// each kind before any second. Among a sensor's own, those of shots with findings go first.
std::vector<int> ByPriority(const v1::Calibration& calibration) {
  const std::set<std::string> types = {"image/jpeg", "image/png", "image/svg+xml"};
  std::set<int> doubted;
  for (const v1::Finding& finding : calibration.findings()) doubted.insert(finding.shot());
  std::vector<int> order;
  for (int i = 0; i < calibration.artifacts_size(); ++i) {
    const v1::Artifact& artifact = calibration.artifacts(i);
    // A photograph is there to be clicked on, and shows nothing of the result.
    if (types.contains(artifact.media_type()) && artifact.kind() != v1::ARTIFACT_KIND_PHOTOGRAPH)
      order.push_back(i);
  }
  std::ranges::stable_partition(
      order, [&](int i) { return doubted.contains(calibration.artifacts(i).shot()); });
  std::map<std::pair<int, std::string>, int> seen;
  std::map<int, int> turn;
  for (const int i : order)
    turn[i] = seen[{KindOf(calibration.artifacts(i)), calibration.artifacts(i).sensor()}]++;
  std::ranges::stable_sort(order, {}, [&](int i) { return turn[i]; });
  return order;
}

void AddPictures(const Blobs& blobs, PictureLimits room, Dossier& dossier) {
  std::map<int, Picture> chosen;
  std::map<int, int> of_kind;
  for (const int i : ByPriority(dossier.calibration)) {
    v1::Artifact artifact = dossier.calibration.artifacts(i);
    artifact.set_kind(KindOf(artifact));
    if (blobs.Contains(artifact.sha256()) &&
        (of_kind[artifact.kind()] == room.of_a_kind || artifact.size_bytes() > room.bytes)) {
      ++dossier.pictures_left_out;
    } else if (!blobs.Verify(artifact.sha256())) {
      ++dossier.pictures_pruned;
    } else {
      try {
        chosen.emplace(i, Picture{artifact, base::ReadFile(blobs.PathOf(artifact.sha256()))});
        ++of_kind[artifact.kind()];
        room.bytes -= artifact.size_bytes();
      } catch (const std::system_error&) {
        if (blobs.Contains(artifact.sha256())) throw;
        ++dossier.pictures_pruned;  // By a sweep that is under way.
      }
    }
  }
  for (auto& [index, picture] : chosen) dossier.pictures.push_back(std::move(picture));
}

// A report does without pictures that cannot be drawn, unless asking again would give them.
Artifacts ArtifactsToShow(const v1::Calibration& result, const DrawLater& draw, Dossier& dossier) {
  if (!draw || !result.provenance().spec().pictures_later()) return result.artifacts();
  try {
    return draw(result.job_id());
  } catch (const base::Error& error) {
    if (error.reason() == v1::ERROR_REASON_BUSY || error.reason() == v1::ERROR_REASON_UNAVAILABLE)
      throw;
    dossier.not_drawn.emplace_back(error.what());
    return {};
  }
}

// The newest check's comparisons get the room that the version's own pictures have left.
void AddChecks(Store& store, const PictureLimits& limits, const DrawLater& draw, Dossier& dossier) {
  constexpr int kLatest = 10;
  constexpr int kMostComparisons = 4;
  std::vector<v1::Calibration> results;
  store.database.Read([&](Connection& db) {
    results =
        ReadCheckResults(db, dossier.calibration.vehicle(), dossier.calibration.version(), kLatest);
  });
  if (results.empty()) return;
  for (const v1::Calibration& result : results) dossier.checks.push_back(CheckInBrief(result));

  Dossier newest;
  for (const v1::Artifact& artifact : ArtifactsToShow(results.front(), draw, dossier)) {
    if (artifact.kind() == v1::ARTIFACT_KIND_COMPARISON)
      *newest.calibration.add_artifacts() = artifact;
  }
  PictureLimits room = {std::min(limits.of_a_kind, kMostComparisons), limits.bytes};
  for (const Picture& picture : dossier.pictures) room.bytes -= picture.artifact.size_bytes();
  AddPictures(store.blobs, room, newest);
  dossier.check_pictures = std::move(newest.pictures);
}

void AddTrail(const Activations& activations, Dossier& dossier) {
  constexpr size_t kLatest = 10;
  const int version = dossier.calibration.version();
  const Page<v1::Activation> all =
      activations.List(dossier.calibration.vehicle(), {.size = std::numeric_limits<size_t>::max()},
                       /*with_rejections=*/true);
  for (const v1::Activation& change : all.items) {
    if (dossier.trail.size() < kLatest || change.version() == version ||
        change.previous_version() == version || change.dismissed_version() == version) {
      dossier.trail.push_back(change);
    } else {
      ++dossier.other_activations;
    }
  }
}

}  // namespace

Dossier GatherDossier(Store& store, StandingVersion version, const PictureLimits& limits,
                      const DrawLater& draw) {
  Dossier dossier = {.calibration = std::move(version.calibration),
                     .standing = std::move(version.standing),
                     .create_time = google::protobuf::util::TimeUtil::GetCurrentTime()};
  AddTrail(store.activations, dossier);
  *dossier.calibration.mutable_artifacts() = ArtifactsToShow(dossier.calibration, draw, dossier);
  AddPictures(store.blobs, limits, dossier);
  AddChecks(store, limits, draw, dossier);
  return dossier;
}

}  // namespace boresight::server
