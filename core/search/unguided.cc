#include "core/search/unguided.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/parallel.h"
#include "core/scene/scene_odds.h"
#include "core/search/unguided_matching.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using CameraPoses = std::vector<CameraPoseHypothesis>;

constexpr int kShotsAtATime = 4;

// The first of the other poses that the targets support about as well as the best; null if none.
const CameraPoseHypothesis* RivalOf(const CameraPoses& poses) {
  const auto rival = std::find_if(poses.begin() + 1, poses.end(), [&](const auto& other) {
    return other.support > poses.front().support - thresholds::kUnguidedAmbiguityMargin;
  });
  return rival == poses.end() ? nullptr : &*rival;
}

class CameraPlacer {
 public:
  CameraPlacer(const SearchState& state, const Detectors& detectors, int camera)
      : state_(state), detectors_(detectors), camera_{camera} {}

  // Searches a few shots at a time, until the targets are conclusive. If they never are, the rest
  // of the scene chooses.
  std::optional<UnguidedPlacement> Place() {
    const std::vector<int> shots = SharedShots();
    CameraPoses poses;
    for (int done = 0; done < std::ssize(shots) && !IsConclusive(poses); done += kShotsAtATime) {
      std::vector<Detections> found(std::min<size_t>(kShotsAtATime, shots.size() - done));
      InParallel(static_cast<int>(found.size()), [&](int i) {
        ImageCapture capture(state_, shots[done + i], camera_.sensor);
        for (const auto& detector : detectors_)
          found[i].Merge(detector->Candidates(state_, capture));
      });
      for (Detections& of_shot : found)
        std::ranges::move(of_shot.hypotheses, std::back_inserter(candidates_));
      poses = MatchUnguided(state_.rig, candidates_, hypotheses(), state_.association);
    }
    if (poses.empty() || (!IsConclusive(poses) && !ChooseByScene(poses))) return std::nullopt;
    if (const CameraPoseHypothesis* rival = RivalOf(poses))
      camera_.rival = Difference(rival->root_from_camera, poses.front().root_from_camera);
    return PlacementAt(poses.front());
  }

 private:
  const std::vector<Hypothesis>& hypotheses() const { return state_.detections.hypotheses; }

  // Those in which a placed sensor saw something, ordered so that each batch spans the whole job.
  std::vector<int> SharedShots() const {
    std::set<int> shared;
    for (const Hypothesis& h : hypotheses()) {
      if (h.shot != kNoShot && state_.association.root_from_sensor[h.sensor] &&
          state_.inputs->FindCapture(h.shot, camera_.sensor) != nullptr)
        shared.insert(h.shot);
    }
    std::vector<int> shots(shared.begin(), shared.end());
    const int stride = (state_.inputs->shots() - 1) / kShotsAtATime + 1;
    std::ranges::stable_sort(shots, {}, [&](int shot) { return shot % stride; });
    return shots;
  }

  bool IsConclusive(const CameraPoses& poses) const {
    if (poses.empty()) return false;
    const int target = candidates_[poses.front().matches.front().candidate].target;
    return poses.front().places >= PlacesToTrust(state_.rig.targets[target]) &&
           RivalOf(poses) == nullptr;
  }

  // Moves the likeliest pose to the front. Returns false if no evidence supports it.
  bool ChooseByScene(CameraPoses& poses) {
    constexpr size_t kMostCompared = 48;
    constexpr double kInitialPoseSlackRad = Radians(1.5);
    constexpr double kSameSidePenalty = 8;
    SceneOdds scene(*state_.inputs, state_.rig, camera_.sensor, state_.cameras[camera_.sensor]);
    std::vector<double> log_odds;
    std::vector<double> scores;
    for (size_t i = 0; i < std::min(poses.size(), kMostCompared); ++i) {
      const Hypothesis& seen = hypotheses()[poses[i].matches.front().hypothesis];
      log_odds.push_back(scene.LogOdds(
          {seen.shot, seen.sensor, seen.target}, seen.sensor_from_target.translation(),
          poses[i].root_from_camera.inverse() * *state_.association.root_from_sensor[seen.sensor],
          kInitialPoseSlackRad));
      // An initial pose may be too rough to line anything up, so the scene never counts against
      // one.
      scores.push_back(poses[i].support - poses[i].side_penalty +
                       2 * std::max(log_odds.back(), 0.0));
    }
    const auto best = std::ranges::max_element(scores) - scores.begin();
    std::swap(poses.front(), poses[best]);
    const bool confirmed = std::exchange(log_odds[best], 0) > thresholds::kSceneLogOdds;
    camera_.rival_log_odds = std::ranges::max(log_odds);
    // Only the scene may overrule a pose prior, which the guided pass has already tried in vain.
    const int partner = hypotheses()[poses.front().matches.front().hypothesis].sensor;
    return confirmed || (poses.front().side_penalty < kSameSidePenalty &&
                         !StatedPosePrior(state_.rig, partner, camera_.sensor));
  }

  // Keeps every hypothesis of each detection that was matched.
  UnguidedPlacement PlacementAt(const CameraPoseHypothesis& chosen) const {
    UnguidedPlacement placement{camera_};
    std::set<std::pair<int, int>> matched;
    for (const CameraPoseHypothesis::Match& match : chosen.matches)
      matched.emplace(candidates_[match.candidate].shot, candidates_[match.candidate].detection);
    for (const auto& detection : matched) {
      std::vector<Hypothesis> kept;
      std::ranges::copy_if(candidates_, std::back_inserter(kept), [&](const Hypothesis& h) {
        return std::pair(h.shot, h.detection) == detection;
      });
      placement.detections.Add(detection.first, camera_.sensor, std::move(kept));
    }
    for (int sensor = 0; sensor < state_.inputs->sensors(); ++sensor) {
      if (const auto& placed = state_.association.root_from_sensor[sensor])
        placement.camera_from_sensors[sensor] = chosen.root_from_camera.inverse() * *placed;
    }
    return placement;
  }

  const SearchState& state_;
  const Detectors& detectors_;
  UnguidedCamera camera_;
  std::vector<Hypothesis> candidates_;
};

}  // namespace

std::vector<UnguidedPlacement> PlaceUnguidedCameras(const SearchState& state,
                                                    const Detectors& detectors) {
  std::vector<int> cameras;
  for (int sensor = 0; sensor < state.inputs->sensors(); ++sensor) {
    if (state.inputs->IsCamera(sensor) && state.cameras.HasLens(sensor) &&
        std::ranges::count(state.detections.hypotheses, sensor, &Hypothesis::sensor) == 0)
      cameras.push_back(sensor);
  }
  std::vector<std::optional<UnguidedPlacement>> tried(cameras.size());
  InParallel(static_cast<int>(cameras.size()),
             [&](int i) { tried[i] = CameraPlacer(state, detectors, cameras[i]).Place(); });
  std::vector<UnguidedPlacement> placed;
  for (std::optional<UnguidedPlacement>& placement : tried) {
    if (placement) placed.push_back(std::move(*placement));
  }
  return placed;
}

int PlacesToTrust(const TargetModel& target) {
  return target.IsSolid() ? thresholds::kPlacesToTrustSolid : thresholds::kPlacesToTrustFlat;
}

}  // namespace boresight
