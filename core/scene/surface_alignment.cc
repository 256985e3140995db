#include "core/scene/surface_alignment.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/geometry/sequential_ransac.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/scene/plane_voting.h"
#include "core/scene/shot_motion.h"
#include "core/scene/structures.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

constexpr double kLeastSurfaceSigmaM = 0.008;
constexpr double kFarthestMatchM = 0.4;
constexpr double kMainPlaneWeightInSearch = 0.3;
constexpr double kMainPlaneWeightInRanking = 0.1;
constexpr double kSurfaceCorrelation = 0.15;  // Of the errors of one structure's nodes.

// The ground has most of a cloud's nodes, fits at many poses, and fixes only three axes.
enum SurfaceKind { kOffMainPlane, kOnMainPlane };

std::vector<SurfaceKind> SplitByMainPlane(const std::vector<Vector3>& points_m) {
  constexpr size_t kMostPoints = 400;
  constexpr double kThicknessM = 0.2;
  const auto planes = FindPlanes(
      Thinned(points_m, kMostPoints),
      {.threshold_m = 0.08, .max_planes = 1, .min_inliers = 20, .max_incidence_rad = Radians(88)});
  std::vector<SurfaceKind> kinds;
  for (const Vector3& point_m : points_m) {
    const bool is_on = !planes.empty() && std::abs(planes[0].plane.Distance(point_m)) < kThicknessM;
    kinds.push_back(is_on ? kOnMainPlane : kOffMainPlane);
  }
  return kinds;
}

bool IsSamePose(const Pose& a, const Pose& b, const PoseBlur& within) {
  const Vector6 apart = Difference(a, b);
  return apart.head<3>().norm() < within.sigma_m && apart.tail<3>().norm() < within.sigma_rad;
}

class SurfaceProblem {
 public:
  SurfaceProblem(const std::vector<SurfaceShot>& shots, bool moving)
      : shots_(shots),
        values_(MakeValues()),
        motion_(moving, static_cast<int>(shots.size()), values_),
        coarse_values_(moving ? values_.size() : FitValues::kShared) {
    for (int shot = 0; shot < std::ssize(shots); ++shot) Sample(shot);
    Weigh(few_, kMainPlaneWeightInSearch);
    middling_ = many_;
    Weigh(middling_, kMainPlaneWeightInRanking);
    Weigh(many_, 1);
  }

  // From a start that is good to about `slack`, to where hypotheses can be compared.
  MixtureFit Approach(const Pose& start, const PoseBlur& slack) {
    constexpr double kShrink = 0.6;
    MixtureFit fit = {start};
    fit.noise.fill({0.7, Square(0.02)});
    // Only the shots' own poses are free at first: range offsets would absorb a gross error.
    const int free_values = coarse_values_ > FitValues::kShared ? coarse_values_ : 0;
    for (PoseBlur blur = slack; blur.sigma_rad > Radians(0.1) || blur.sigma_m > 0.02;
         blur = {kShrink * blur.sigma_m, kShrink * blur.sigma_rad})
      RefineFit(Match(few_, fit, blur, false), values_, {{blur, blur, blur}, free_values}, fit);
    RefineFit(Match(few_, fit, {}, false), values_, {{{1e-6, 1e-6}, {1e-6, 1e-6}}, coarse_values_},
              fit);
    return fit;
  }

  // Parallel surfaces, such as a kerb and a wall, give false optima a little way apart. The best
  // comes first.
  std::vector<MixtureFit> LookAround(const MixtureFit& fit) {
    constexpr double kStepM = 0.15;
    std::vector<MixtureFit> fits = {fit};
    for (int i = 0; i < 6; ++i) {
      const Vector6 step = (i % 2 == 0 ? kStepM : -kStepM) * Vector6::Unit(i / 2);
      fits.push_back(Approach(Perturb(fit.a_from_b, step), {kStepM / 3, Radians(0.3)}));
    }
    std::ranges::stable_sort(fits, std::greater(), &MixtureFit::log_odds);
    return fits;
  }

  // The few distinct ones that fit nearly as well as the first, ranked again on more nodes.
  std::vector<MixtureFit> Rank(const std::vector<MixtureFit>& fits) {
    constexpr size_t kMostRanked = 4;
    const FitStage stage = {{{}, {}, {}}, coarse_values_, Square(kLeastSurfaceSigmaM)};
    std::vector<MixtureFit> ranked;
    for (const MixtureFit& fit : fits) {
      if (ranked.size() < kMostRanked && fit.log_odds >= fits.front().log_odds / 2 &&
          std::ranges::none_of(ranked, [&](const MixtureFit& better) {
            return IsSamePose(better.a_from_b, fit.a_from_b, {0.03, Radians(0.3)});
          }))
        ranked.push_back(fit);
    }
    if (ranked.size() < 2) return ranked;
    for (MixtureFit& fit : ranked) {
      for (int pass = 0; pass < 2; ++pass)
        RefineFit(Match(middling_, fit, {}, false), values_, stage, fit);
    }
    std::ranges::stable_sort(ranked, std::greater(), &MixtureFit::log_odds);
    return ranked;
  }

  FitUncertainty Finish(MixtureFit& fit) {
    const double least = Square(kLeastSurfaceSigmaM);
    RefineFit(Match(many_, fit, {}, false), values_, {{{}, {}, {}}, coarse_values_, least}, fit);
    const Correspondences found = Match(many_, fit, {}, true);
    const FitStage stage = {std::vector<PoseBlur>(3), values_.size(), least};
    for (int round = 0; round < (motion_.IsModelled() ? 3 : 1); ++round) {
      RefineFit(found, values_, stage, fit);
      motion_.EstimateScatter(found, fit, values_);
    }
    RefineFit(found, values_, stage, fit);
    return AssessFit(found, values_, fit);
  }

  std::vector<LidarModel::Ring> RingsOf(int sensor, const MixtureFit& fit) const {
    std::vector<LidarModel::Ring> rings;
    for (const auto& [ring, value] : ring_values_[sensor])
      rings.push_back({ring * ScanGrid::kRingNumberRad, fit.Value(value)});
    return rings;
  }

  double MedianRangeM() const {
    std::vector<double> ranges_m;
    for (const Chosen& chosen : few_) ranges_m.push_back(chosen.node.point_m.norm());
    return Median(std::move(ranges_m));
  }

 private:
  struct Chosen {
    int shot;
    SurfaceNode node;
    SurfaceKind kind;
    double weight = 1;
  };

  static FitValues MakeValues() {
    FitValues values;
    for (int sensor = 0; sensor < 2; ++sensor) values.Add(kLooseOffsetSigmaM);
    return values;
  }

  // Nodes are drawn by their structures' weights, and the main plane's less often.
  void Sample(int shot) {
    constexpr double kMainPlaneRate = 0.2;
    const std::vector<SurfaceNode>& nodes = shots_[shot].b;
    std::vector<Vector3> points_m;
    for (const SurfaceNode& node : nodes) points_m.push_back(node.point_m);
    const std::vector<SurfaceKind> kinds = SplitByMainPlane(points_m);
    std::vector<double> weights = WeighByStructure(points_m, kSurfaceCorrelation);
    for (size_t i = 0; i < nodes.size(); ++i)
      weights[i] *= kinds[i] == kOnMainPlane ? kMainPlaneRate : 1;
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    const auto draw = [&](size_t count, std::vector<Chosen>& chosen) {
      double due = 0;
      for (size_t i = 0; i < nodes.size(); ++i) {
        due += std::min(static_cast<double>(count) * weights[i] / total, 1.0);
        if (due < 1) continue;
        due -= 1;
        chosen.push_back({shot, nodes[i], kinds[i]});
      }
    };
    draw(std::max<size_t>(500 / shots_.size(), 250), few_);
    draw(std::max<size_t>(2000 / shots_.size(), 1500), many_);
  }

  static void Weigh(std::vector<Chosen>& chosen, double main_plane_weight) {
    std::vector<Vector3> points_m;
    for (const Chosen& one : chosen) points_m.push_back(one.node.point_m);
    const std::vector<double> weights = WeighByStructure(points_m, kSurfaceCorrelation);
    for (size_t i = 0; i < chosen.size(); ++i)
      chosen[i].weight = weights[i] * (chosen[i].kind == kOnMainPlane ? main_plane_weight : 1);
  }

  // The index of a ring's range offset. Its elevation's follows.
  int RingValue(int sensor, int ring) {
    const auto [place, is_new] = ring_values_[sensor].try_emplace(ring, values_.size());
    if (is_new) values_.Add(kRingRangeSigmaM), values_.Add(kRingElevationSigmaRad);
    return place->second;
  }

  [[gnu::flatten]] Correspondences Match(const std::vector<Chosen>& nodes, MixtureFit& fit,
                                         const PoseBlur& blur, bool with_rings) {
    constexpr double kMostTiltSine = 0.45;
    constexpr double kFarthestSpreads = 2.2;
    const bool with_motion = with_rings || coarse_values_ > FitValues::kShared;
    fit.moved.setZero();
    Correspondences found;
    found.features.reserve(nodes.size());
    found.candidates.reserve(nodes.size());
    found.terms.reserve((with_rings ? 16 : 2) * nodes.size());
    std::vector<Pose> poses;
    for (int shot = 0; shot < std::ssize(shots_); ++shot)
      poses.push_back(motion_.PoseIn(shot, fit));
    for (const auto& [shot, node, kind, weight] : nodes) {
      const Pose& pose = poses[shot];
      const Vector3 point_m = pose * node.point_m;
      const Surfel* surfel = shots_[shot].a->Near(point_m);
      if (surfel == nullptr) continue;
      const double range_m = node.point_m.norm();
      const double doubt_m = 2.5 * Vector2(blur.sigma_m, blur.sigma_rad * range_m).norm();
      const double residual_m = surfel->normal.dot(point_m - surfel->centre_m);
      const Vector3 normal = pose.linear().transpose() * surfel->normal;
      const double cosine = normal.dot(node.point_m) / range_m;
      Vector3 place = surfel->Place(point_m);
      // Both must see the same side of it, and b's scan line must run along it.
      if (std::abs(residual_m) > kFarthestMatchM + doubt_m || cosine > 0 ||
          std::abs(normal.dot(node.tangent)) > kMostTiltSine + blur.sigma_rad ||
          place.tail<2>().norm() > kFarthestSpreads + doubt_m * surfel->axes[1].norm())
        continue;

      const int index = static_cast<int>(found.candidates.size());
      found.features.push_back({kind, shot, RegionOf(node.point_m), weight, index, index + 1});
      const Vector3 arm_m = point_m - pose.translation();
      Correspondences::Candidate& candidate = found.candidates.emplace_back();
      candidate.residual = residual_m;
      candidate.variance = Square(cosine) * node.variance_m2 +
                           Square(surfel->roughness_m) * (0.2 + 0.1 * place.squaredNorm());
      candidate.odds = 2 * (kFarthestMatchM + doubt_m);
      candidate.per_pose = PerPoseOfPoint(surfel->normal, arm_m);
      for (int k = 0; k < 2; ++k)
        candidate.per_normal.col(k) = PerPoseOfPoint(surfel->sigma_m * surfel->axes[k], arm_m);
      candidate.first_term = static_cast<int>(found.terms.size());
      found.terms.push_back({0, surfel->normal.dot(surfel->centre_m.normalized())});
      found.terms.push_back({1, -cosine});
      if (with_rings) AddRingTerms(*surfel, place, node, normal, found.terms);
      candidate.end_term = static_cast<int>(found.terms.size());
      if (with_motion) motion_.AddTerms(shot, 0, fit, found);
    }
    return found;
  }

  // `normal` is in b's frame.
  void AddRingTerms(const Surfel& surfel, const Vector3& place, const SurfaceNode& node,
                    const Vector3& normal, std::vector<Correspondences::Term>& terms) {
    for (const Surfel::RingEffect& effect : surfel.rings) {
      if (!effect.ring) continue;
      const int value = RingValue(0, *effect.ring);
      terms.push_back({value, effect.per_range.dot(place)});
      terms.push_back({value + 1, -effect.per_elevation.dot(place)});
    }
    if (!node.ring) return;
    const int value = RingValue(1, *node.ring);
    terms.push_back({value, -normal.dot(node.point_m.normalized())});
    terms.push_back({value + 1, normal.dot(node.up) * node.point_m.norm()});
  }

  const std::vector<SurfaceShot>& shots_;
  FitValues values_;
  ShotMotion motion_;
  int coarse_values_;  // Those before the rings'.
  std::vector<Chosen> few_;
  std::vector<Chosen> middling_;
  std::vector<Chosen> many_;
  std::array<std::map<int, int>, 2> ring_values_;
};

// `rough` are sorted, the best first.
std::optional<PairFit> FinishBest(SurfaceProblem& problem, const std::vector<MixtureFit>& rough) {
  std::vector<MixtureFit> fits = problem.Rank(rough);
  if (fits.empty() || !(fits.front().log_odds > thresholds::kSceneMatchLogOdds))
    return std::nullopt;
  MixtureFit best = fits.front();
  const FitUncertainty uncertainty = problem.Finish(best);
  if (uncertainty.weakest_inlier_share < thresholds::kLeastSurfaceInlierShare) return std::nullopt;
  // Shots that differ a little give an optimum each, which merge once each has its own pose.
  for (auto other = fits.begin() + 1; other != fits.end(); ++other) {
    const double log_odds = other->log_odds;
    if (!IsRival(log_odds, fits.front().log_odds)) break;
    problem.Finish(*other);
    other->log_odds = log_odds;
  }
  const double floor_m = thresholds::kSceneSharedNoise * uncertainty.noise;
  const double floor_rad = floor_m / problem.MedianRangeM();
  PairFit fit =
      SummariseFit(best, uncertainty, fits.front().log_odds, {fits.begin() + 1, fits.end()},
                   {floor_m, floor_m, floor_m, floor_rad, floor_rad, floor_rad, floor_m, floor_m});
  for (int sensor = 0; sensor < 2; ++sensor)
    fit.models[sensor].rings = problem.RingsOf(sensor, best);
  return fit;
}

// The distinct poses that voting leads to, and that neither the prior nor free space rules out.
std::vector<MixtureFit> SearchSurfacePoses(const std::vector<SurfaceShot>& shots,
                                           const SurfaceOptions& options, SurfaceProblem& problem) {
  constexpr size_t kVotingShots = 3;
  constexpr size_t kMostKept = 3;
  constexpr int kMostTested = 8;
  std::vector<MixtureFit> fits;
  for (size_t i = 0; i < std::min(shots.size(), kVotingShots); ++i) {
    for (const Pose& start : VoteForPoses(shots[i].a->nodes(), shots[i].b, i == 0 ? 3 : 1)) {
      const auto& prior = options.prior;
      if (!prior ||
          IsSamePose(start, prior->a_from_b, {2 * prior->slack_m + 0.3, 2 * prior->slack_rad}))
        fits.push_back(problem.Approach(start, {0.25, Radians(1.5)}));
    }
  }
  std::ranges::stable_sort(fits, std::greater(), &MixtureFit::log_odds);
  std::vector<MixtureFit> kept;
  int tested = 0;
  for (auto fit = fits.begin();
       fit != fits.end() && kept.size() < kMostKept && tested < kMostTested; ++fit) {
    if (std::any_of(fits.begin(), fit, [&](const MixtureFit& better) {
          return IsSamePose(better.a_from_b, fit->a_from_b, {0.2, Radians(2)});
        }))
      continue;
    ++tested;
    if (!options.is_contradicted(fit->a_from_b)) kept.push_back(problem.LookAround(*fit).front());
  }
  std::ranges::stable_sort(kept, std::greater(), &MixtureFit::log_odds);
  return kept;
}

}  // namespace

std::optional<PairFit> AlignSurfaces(const std::vector<SurfaceShot>& shots,
                                     const SurfaceOptions& options) {
  SurfaceProblem problem(shots, options.moving);
  if (const auto& prior = options.prior) {
    const MixtureFit first =
        problem.Approach(prior->a_from_b, {prior->slack_m / 2, prior->slack_rad / 2});
    if (auto fit =
            FinishBest(problem, options.is_placed ? std::vector{first} : problem.LookAround(first)))
      return fit;
  }
  if (!options.is_contradicted) return std::nullopt;
  return FinishBest(problem, SearchSurfacePoses(shots, options, problem));
}

}  // namespace boresight
