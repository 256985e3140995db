#include "core/search/unguided.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/parallel.h"
#include "core/scene/creases.h"
#include "core/scene/edge_odds.h"
#include "core/search/unguided_matching.h"

namespace boresight {
namespace {

using Pairings = std::vector<CameraPoseHypothesis>;

constexpr int kShotsAtATime = 4;
constexpr double kRivalMargin = 12;  // Of evidence.
constexpr double kTellingOdds = 6;   // All odds here are logarithms, and of the scene's edges.

// A box has all six of its degrees of freedom plain to see, and few things look like one.
int PlacesThatSettle(const TargetModel& target) {
  return target.kind == TargetModel::Kind::kBox ? 2 : 3;
}

// A shot's image, and its clouds' depth edges, each read once.
class Scenery {
 public:
  Scenery(const Inputs& inputs, int camera) : inputs_(inputs), camera_(camera) {}

  // Leaves out the target at `centre_m`, which agrees under any pairing. Zero without a LiDAR.
  double Odds(const View& view, const Vector3& centre_m, const Pose& camera_from_lidar,
              double slack_rad) {
    const Rig& rig = inputs_.rig();
    if (rig.sensors[view.sensor].is_camera || rig.sensors[view.sensor].is_scanner) return 0;
    if (!images_.contains(view.shot)) images_[view.shot] = inputs_.ShareImage(view.shot, camera_);
    if (!images_[view.shot]) return 0;
    const std::pair key(view.shot, view.sensor);
    if (!edges_.contains(key))
      edges_[key] = FindSilhouettesAndCreases(*inputs_.LoadView(view.shot, view.sensor));
    std::vector<DepthEdge> edges = edges_[key];
    std::erase_if(edges, [&](const DepthEdge& edge) {
      return (edge.point - centre_m).norm() < 0.6 * rig.targets[view.target].Extent().norm();
    });
    return LogOddsOfEdges(edges, *images_[view.shot], inputs_.camera(camera_), camera_from_lidar,
                          centre_m, slack_rad);
  }

 private:
  const Inputs& inputs_;
  int camera_;
  std::map<int, std::shared_ptr<const Image>> images_;
  std::map<std::pair<int, int>, std::vector<DepthEdge>> edges_;
};

class CameraPlacer {
 public:
  CameraPlacer(const Inputs& inputs, const Search& search, const Association& so_far, int camera)
      : inputs_(inputs), search_(search), so_far_(so_far), guess_{camera} {}

  // Looks at a few shots at a time, until they settle it.
  void Place() {
    std::vector<int> shots = SharedShots();
    Pairings pairings;
    for (int done = 0; done < std::ssize(shots) && !Settled(pairings); done += kShotsAtATime) {
      std::vector<std::vector<Hypothesis>> found(
          std::min<size_t>(kShotsAtATime, shots.size() - done));
      InParallel(static_cast<int>(found.size()),
                 [&](int i) { found[i] = search_.Propose(shots[done + i], guess_.camera); });
      for (auto& of_shot : found) std::ranges::move(of_shot, std::back_inserter(candidates_));
      pairings = MatchUnguided(inputs_.rig(), candidates_, search_.hypotheses(), so_far_);
    }
    if (pairings.empty()) return;
    if (!Settled(pairings) && !ChooseByScene(pairings)) return;
    chosen_ = pairings.front();
    if (const CameraPoseHypothesis* rival = Rival(pairings))
      guess_.rival = Difference(rival->root_from_camera, chosen_->root_from_camera);
  }

  // Hands over every reading of the things that were matched.
  std::optional<Guess> Deliver(Inputs& inputs, Search& search) const {
    if (!chosen_) return std::nullopt;
    std::set<std::pair<int, int>> things;
    for (const CameraPoseHypothesis::Match& match : chosen_->matches)
      things.emplace(candidates_[match.candidate].shot, candidates_[match.candidate].detection);
    for (const auto& thing : things) {
      std::vector<Hypothesis> readings;
      std::ranges::copy_if(candidates_, std::back_inserter(readings), [&](const Hypothesis& s) {
        return std::pair(s.shot, s.detection) == thing;
      });
      search.Keep(thing.first, guess_.camera, std::move(readings));
    }
    std::map<int, Pose> camera_from_sensors;
    for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
      if (const auto& placed = so_far_.root_from_sensor[sensor])
        camera_from_sensors[sensor] = chosen_->root_from_camera.inverse() * *placed;
    }
    inputs.SetGuess(guess_.camera, camera_from_sensors);
    return guess_;
  }

 private:
  // Those in which a placed sensor saw something. Every few in a row are from all over the job.
  std::vector<int> SharedShots() const {
    std::set<int> shared;
    for (const Hypothesis& s : search_.hypotheses()) {
      if (s.shot != kNoShot && so_far_.root_from_sensor[s.sensor] &&
          inputs_.FindCapture(s.shot, guess_.camera) != nullptr)
        shared.insert(s.shot);
    }
    std::vector<int> shots(shared.begin(), shared.end());
    const int stride = (inputs_.shots() - 1) / kShotsAtATime + 1;
    std::ranges::stable_sort(shots, {}, [&](int shot) { return shot % stride; });
    return shots;
  }

  static const CameraPoseHypothesis* Rival(const Pairings& pairings) {
    const auto rival = std::find_if(pairings.begin() + 1, pairings.end(), [&](const auto& other) {
      return other.evidence > pairings.front().evidence - kRivalMargin;
    });
    return rival == pairings.end() ? nullptr : &*rival;
  }

  bool Settled(const Pairings& pairings) const {
    if (pairings.empty()) return false;
    const int target = candidates_[pairings.front().matches.front().candidate].target;
    return pairings.front().places >= PlacesThatSettle(inputs_.rig().targets[target]) &&
           Rival(pairings) == nullptr;
  }

  // Moves the likeliest to the front. False if even that has nothing to speak for it.
  bool ChooseByScene(Pairings& pairings) {
    constexpr size_t kMostCompared = 48;
    constexpr double kFirstPoseSlackRad = Radians(1.5);
    constexpr double kSameSide = 8;
    Scenery scenery(inputs_, guess_.camera);
    std::vector<double> odds;
    std::vector<double> merits;
    for (size_t i = 0; i < std::min(pairings.size(), kMostCompared); ++i) {
      const Hypothesis& seen = search_.hypotheses()[pairings[i].matches.front().hypothesis];
      odds.push_back(scenery.Odds(
          {seen.sensor, seen.target, seen.shot}, seen.sensor_from_target.translation(),
          pairings[i].root_from_camera.inverse() * *so_far_.root_from_sensor[seen.sensor],
          kFirstPoseSlackRad));
      // A first pose may be too rough to line anything up, so the scene only speaks for one.
      merits.push_back(pairings[i].evidence - pairings[i].side_penalty +
                       2 * std::max(odds.back(), 0.0));
    }
    const auto best = std::ranges::max_element(merits) - merits.begin();
    std::swap(pairings.front(), pairings[best]);
    const bool borne_out = std::exchange(odds[best], 0) > kTellingOdds;
    guess_.rival_odds = std::ranges::max(odds);
    // A mounting that the job expects is not overruled for less.
    const int partner = search_.hypotheses()[pairings.front().matches.front().hypothesis].sensor;
    return borne_out || (pairings.front().side_penalty < kSameSide &&
                         !Expect(inputs_.rig(), partner, guess_.camera));
  }

  const Inputs& inputs_;
  const Search& search_;
  const Association& so_far_;
  Guess guess_;
  std::vector<Hypothesis> candidates_;
  std::optional<CameraPoseHypothesis> chosen_;
};

// The placements that a camera's pose rests on, one for each place in its image.
std::vector<const Placement*> PlacesSeen(const Rig& rig, const Estimate& estimate, int camera) {
  const Pose camera_from_reference = estimate.model.reference_from_sensor[camera].inverse();
  std::vector<const Placement*> places;
  for (const Observation& observation : estimate.observations) {
    const Placement& own = estimate.model.placements[observation.placement];
    const auto alike = [&](const Placement* other) {
      return LookAlike(rig.targets[own.target], camera_from_reference * own.reference_from_target,
                       rig.targets[other->target],
                       camera_from_reference * other->reference_from_target);
    };
    if (observation.sensor == camera && std::ranges::none_of(places, alike)) places.push_back(&own);
  }
  return places;
}

double SceneOdds(const Inputs& inputs, const Estimate& estimate, int camera,
                 const Placement& placement) {
  const std::vector<Pose>& poses = estimate.model.reference_from_sensor;
  Scenery scenery(inputs, camera);
  double odds = 0;
  for (const View& view : estimate.views) {
    if (view.shot != placement.shot || view.target != placement.target ||
        !estimate.sensors[view.sensor])
      continue;
    const double slack_rad = std::hypot(estimate.sensors[camera]->error.Rotation95(),
                                        estimate.sensors[view.sensor]->error.Rotation95());
    odds = std::max(odds, scenery.Odds(view,
                                       poses[view.sensor].inverse() *
                                           placement.reference_from_target.translation(),
                                       poses[camera].inverse() * poses[view.sensor], slack_rad));
  }
  return odds;
}

}  // namespace

std::vector<Guess> PlaceUnguidedCameras(Inputs& inputs, Search& search) {
  Association so_far;
  std::vector<CameraPlacer> placers;
  for (int camera = 0; camera < inputs.sensors(); ++camera) {
    if (inputs.rig().sensors[camera].is_camera && inputs.HasLens(camera) &&
        std::ranges::count(search.hypotheses(), camera, &Hypothesis::sensor) == 0)
      placers.emplace_back(inputs, search, so_far, camera);
  }
  if (placers.empty()) return {};
  so_far = Associate(inputs.rig(), search.hypotheses(), search.Root());
  InParallel(static_cast<int>(placers.size()), [&](int i) { placers[i].Place(); });
  std::vector<Guess> guesses;
  for (const CameraPlacer& placer : placers) {
    if (const auto guess = placer.Deliver(inputs, search)) guesses.push_back(*guess);
  }
  return guesses;
}

void CheckGuess(const Inputs& inputs, const Estimate& estimate, const Guess& guess,
                std::vector<Finding>& findings) {
  constexpr double kLeadOdds = 3;
  const Rig& rig = inputs.rig();
  const auto places = PlacesSeen(rig, estimate, guess.camera);
  if (!estimate.sensors[guess.camera] || places.empty()) return;
  const TargetModel& target = rig.targets[places.front()->target];
  if (!guess.rival && std::ssize(places) >= PlacesThatSettle(target)) return;
  const double odds = SceneOdds(inputs, estimate, guess.camera, *places.front());
  if (odds > std::max(kTellingOdds, guess.rival_odds + kLeadOdds)) return;

  const std::string& name = rig.sensors[guess.camera].name;
  const std::string doubt =
      guess.rival
          ? fmt::format("Another pose, {:.2f} m and {:.0f} degrees away, fits about as well",
                        guess.rival->head<3>().norm(), Degrees(guess.rival->tail<3>().norm()))
          : "It may have taken something else for the target";
  findings.push_back(
      {"AMBIGUOUS",
       fmt::format("'{}' was placed with no hints. {}, and the rest of the scene does not settle "
                   "it. Add {} with '{}' elsewhere and turned another way; or look at the overlay, "
                   "and give the camera a nominal pose or corners_px.",
                   name, doubt,
                   PlacesThatSettle(target) - std::ssize(places) > 1 ? "two shots" : "a shot",
                   target.name),
       name, target.name});
}

}  // namespace boresight
