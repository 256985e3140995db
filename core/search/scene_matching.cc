#include "core/search/scene_matching.h"

#include <algorithm>
#include <numeric>

#include "core/geometry/thinning.h"
#include "core/parallel.h"
#include "core/scene/cloud_agreement.h"
#include "core/scene/edge_alignment.h"
#include "core/scene/scene_features.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using Miss = SceneOutcome::Miss;

// Beyond these a search costs seconds, and chance matches too often.
constexpr double kWidestSearchRad = Radians(7);
constexpr double kWidestSearchM = 0.35;

// It has no shots if there is nothing to match.
SceneFeatures::Options ChooseCaptures(const SearchState& state, bool all_are_placed) {
  // Targets are carried about one bay, whose surroundings a few shots show.
  constexpr size_t kFewestOfOneBay = 2;
  constexpr size_t kMostOfOneBay = 5;
  const Inputs& inputs = *state.inputs;
  SceneFeatures::Options options;
  int range_sensors = 0;
  for (int i = 0; i < inputs.sensors(); ++i) {
    range_sensors += inputs.IsCamera(i) ? 0 : 1;
    // A lens that is being estimated is unknown away from the targets.
    if (inputs.IsCamera(i) && state.cameras.HasLens(i) && !state.cameras.IsEstimated(i))
      options.cameras.push_back(i);
  }
  options.with_surfaces = range_sensors > 1;
  const auto is_lidar = [](const Rig::Sensor& s) { return !s.is_camera && !s.is_scanner; };
  const auto is_filmed = [](const auto& target) { return target->traits().is_filmed; };
  if (!inputs.job().scene || std::ranges::any_of(state.targets, is_filmed) ||
      std::ranges::none_of(state.rig.sensors, is_lidar) ||
      (options.cameras.empty() && !options.with_surfaces))
    return options;
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    const size_t ranging = inputs.RangeSensorsIn(shot).size();
    if (ranging > 0 && ranging + inputs.CamerasIn(shot).size() > 1) options.shots.push_back(shot);
  }
  if (all_are_placed) {
    std::vector<int> kept = Thinned(
        options.shots, std::clamp(options.shots.size() / 2, kFewestOfOneBay, kMostOfOneBay));
    // Each sensor keeps a shot of its own.
    for (int i = 0; i < inputs.sensors(); ++i) {
      const auto has_it = [&](int shot) { return inputs.FindCapture(shot, i) != nullptr; };
      const auto first = std::ranges::find_if(options.shots, has_it);
      if (std::ranges::none_of(kept, has_it) && first != options.shots.end())
        kept.push_back(*first);
    }
    options.shots = kept;
  }
  return options;
}

bool AllHaveValues(const auto& optionals) {
  return std::ranges::all_of(optionals, [](const auto& own) { return own.has_value(); });
}

SceneFeatures::Options ChooseFeatures(const Solution& solution) {
  const Inputs& inputs = *solution.inputs;
  const Estimate& estimate = solution.estimate;
  SceneFeatures::Options options = ChooseCaptures(solution, AllHaveValues(estimate.sensors));
  for (const Placement& placement : estimate.parameters.placements) {
    const TargetModel& target = solution.rig.targets[placement.target];
    if (!target.HasStatedSize()) continue;
    for (const int sensor : inputs.RangeSensorsIn(placement.shot)) {
      if (!estimate.sensors[sensor]) continue;
      options.masks[{placement.shot, sensor}].push_back(
          {solution.PoseOf(sensor).inverse() * placement.reference_from_target.translation(),
           target.extent_m.norm() / 2});
    }
  }
  return options;
}

bool FixesEveryAxis(const Rig& rig, const SceneOutcome::Pair& pair, double tolerances) {
  const PoseError error = pair.Error();
  return error.Translation95() < tolerances * rig.ToleranceM(pair.sensor) &&
         error.Rotation95() < tolerances * rig.ToleranceRad(pair.sensor);
}

class SceneMatcher {
 public:
  SceneMatcher(const Solution& solution, SceneFeatures::Options options,
               SceneFeatures::Clouds prepared)
      : solution_(solution),
        rig_(solution.rig),
        options_(std::move(options)),
        features_(*solution.inputs, solution.cameras, options_, std::move(prepared)) {
    for (int i = 0; i < std::ssize(rig_.sensors); ++i) {
      if (!rig_.sensors[i].is_camera) ranging_.push_back(i);
    }
    std::ranges::stable_sort(ranging_, std::greater(), [&](int i) {
      return std::pair(!rig_.sensors[i].is_scanner, features_.CountNodes(i));
    });
  }

  SceneOutcome Run() const {
    std::vector<int> sensors(ranging_.begin() + 1, ranging_.end());
    sensors.insert(sensors.end(), options_.cameras.begin(), options_.cameras.end());
    std::vector<Attempt> attempts(sensors.size());
    InParallel(static_cast<int>(sensors.size()), [&](int i) {
      attempts[i] = rig_.sensors[sensors[i]].is_camera ? MatchCamera(sensors[i])
                                                       : MatchRangeSensor(sensors[i]);
    });
    SceneOutcome outcome;
    std::vector<SceneOutcome::Pair> loose;
    for (size_t i = 0; i < sensors.size(); ++i) {
      if (attempts[i].best)
        loose.push_back(*attempts[i].best);
      else
        outcome.misses[sensors[i]] = attempts[i].miss;
      if (attempts[i].had_ample_edges) outcome.should_have_matched.push_back(sensors[i]);
    }
    std::vector<bool> linked;
    for (const auto& own : solution_.estimate.sensors) linked.push_back(own.has_value());
    const auto touches = [&](const auto& pair) {
      return linked[pair.sensor] || linked[pair.Other()];
    };
    for (auto next = std::ranges::find_if(loose, touches); next != loose.end();
         next = std::ranges::find_if(loose, touches)) {
      linked[next->sensor] = linked[next->Other()] = true;
      outcome.pairs.push_back(*next);
      loose.erase(next);
    }
    return outcome;
  }

 private:
  struct Attempt {
    std::optional<SceneOutcome::Pair> best = {};
    Miss miss = Miss::kNoPartner;
    bool had_ample_edges = false;  // Set only if nothing matched.
  };

  bool TargetsPlace(int a, int b) const {
    return solution_.estimate.sensors[a] && solution_.estimate.sensors[b];
  }

  std::optional<PosePrior> PriorOn(int a, int b) const {
    // As far as a nudged target or a misstated focal length moves a pose unnoticed.
    constexpr double kMishapM = 0.15;
    constexpr double kMishapRad = Radians(1.5);
    std::optional<PosePrior> prior = StatedPosePrior(rig_, a, b);
    if (TargetsPlace(a, b)) {
      const PoseError& of_a = solution_.estimate.sensors[a]->error;
      const PoseError& of_b = solution_.estimate.sensors[b]->error;
      const PosePrior found = {solution_.PoseOf(a).inverse() * solution_.PoseOf(b), false,
                               std::hypot(kMishapM, of_a.Translation95(), of_b.Translation95()),
                               std::hypot(kMishapRad, of_a.Rotation95(), of_b.Rotation95())};
      if (!prior || (found.slack_m < 2 * kWidestSearchM && found.slack_rad < kWidestSearchRad))
        prior = found;
    }
    return prior;
  }

  // Whether it is good enough to stop at.
  bool Keep(int sensor, int a, int b, std::optional<PairFit> fit, Attempt& attempt) const {
    attempt.miss = Miss::kNoMatch;
    if (!fit) return false;
    const auto block = [&](int i) {
      return BlockId{rig_.sensors[i].is_camera ? Quantity::kFocalScale : Quantity::kRangeOffsetM,
                     i};
    };
    fit->link.a = a, fit->link.b = b, fit->link.blocks = {block(a), block(b)};
    const SceneOutcome::Pair pair = {*fit, sensor};
    // A job that lists targets is not content with a rough pose in place of theirs.
    if (!solution_.targets.empty() && !TargetsPlace(a, b) &&
        !FixesEveryAxis(rig_, pair, thresholds::kTolerancesToStandInForTargets))
      return false;
    if (!attempt.best || fit->link.covariance.trace() < attempt.best->fit.link.covariance.trace())
      attempt.best = pair;
    return TargetsPlace(a, b) || FixesEveryAxis(rig_, pair, 1);
  }

  Attempt MatchRangeSensor(int b) const {
    const CaptureCache& captures = solution_.inputs->captures();
    Attempt attempt;
    for (const int a : ranging_) {
      if (a == b || rig_.sensors[a].is_scanner) break;
      const std::vector<SurfaceShot> shots = features_.SurfaceShots(a, b);
      if (shots.empty()) continue;
      SurfaceOptions options = {PriorOn(a, b), solution_.inputs->job().moving, TargetsPlace(a, b)};
      std::array<std::shared_ptr<const RangeView>, 2> views;
      if (!rig_.sensors[b].is_scanner && !TargetsPlace(a, b)) {
        options.is_contradicted = [&](const Pose& a_from_b) {
          if (!views[0])
            views = {captures.GetView(shots[0].shot, a), captures.GetView(shots[0].shot, b)};
          return ContradictedShare(*views[0], *views[1], a_from_b).value_or(1) >
                 thresholds::kLargestContradictedShare;
        };
      } else if (!options.prior) {
        attempt.miss = Miss::kNoPrior;
        continue;
      }
      // Each further search with no prior is one more chance of a false match.
      if (Keep(b, a, b, AlignSurfaces(shots, options), attempt) || (attempt.best && !options.prior))
        break;
    }
    return attempt;
  }

  bool AreAmple(int lidar, const std::vector<EdgeShot>& shots) const {
    constexpr double kNoiseThatFeignsEdgesM = 0.05;
    const auto& own = solution_.estimate.sensors[lidar];
    return own && own->range_noise_m < kNoiseThatFeignsEdgesM &&
           CountIndependentEdges(shots) >= thresholds::kEdgesThatMustMatch;
  }

  Attempt MatchCamera(int camera) const {
    struct Partner {
      int lidar;
      PosePrior prior;
      std::vector<EdgeShot> shots;
      size_t edges = 0;
    };
    const bool moving = solution_.inputs->job().moving;
    Attempt attempt;
    std::vector<Partner> partners;
    for (const int lidar : ranging_) {
      if (rig_.sensors[lidar].is_scanner) continue;
      std::optional<PosePrior> prior = PriorOn(camera, lidar);
      if (!prior) {
        attempt.miss = Miss::kNoPrior;
        continue;
      }
      prior->slack_m = moving ? kWidestSearchM : std::min(prior->slack_m, kWidestSearchM);
      prior->slack_rad = std::min(prior->slack_rad, kWidestSearchRad);
      Partner partner = {lidar, *prior, features_.EdgeShots(camera, lidar, *prior)};
      for (const EdgeShot& shot : partner.shots) partner.edges += shot.edges.size();
      if (partner.edges > 0)
        partners.push_back(std::move(partner));
      else
        attempt.miss = Miss::kNoMatch;
    }
    std::ranges::stable_sort(partners, std::greater(), &Partner::edges);
    for (const auto& [lidar, prior, shots, edges] : partners) {
      const EdgeOptions options = {prior, moving, TargetsPlace(camera, lidar)};
      if (Keep(camera, camera, lidar, AlignEdges(shots, solution_.cameras[camera], options),
               attempt))
        break;
    }
    attempt.had_ample_edges = !attempt.best && !partners.empty() &&
                              AreAmple(partners.front().lidar, partners.front().shots);
    return attempt;
  }

  const Solution& solution_;
  const Rig& rig_;
  SceneFeatures::Options options_;
  SceneFeatures features_;
  std::vector<int> ranging_;  // The range sensors, densest first.
};

}  // namespace

SceneFeatures::Options ExpectSceneFeatures(const SearchState& found) {
  // A lens that is estimated stays so, and so the solution will want no more of a cloud than this.
  return ChooseCaptures(found, AllHaveValues(found.association.root_from_sensor));
}

SceneOutcome MatchScene(const Solution& solution, SceneFeatures::Clouds prepared) {
  SceneFeatures::Options options = ChooseFeatures(solution);
  if (options.shots.empty()) return {};
  return SceneMatcher(solution, std::move(options), std::move(prepared)).Run();
}

}  // namespace boresight
