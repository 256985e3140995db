#include "core/scene/edge_alignment.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/scene/shot_motion.h"
#include "core/scene/structures.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// The nuisance values that every fit of edges has, in order.
enum EdgeValue {
  kFocalValue,
  kOffsetValue,
  kDivergenceValue,  // A silhouette seems wider by the beam's radius: this angle, and this length.
  kApertureValue,
  kSkylineValue,  // A weak echo at a rim is lost, so a skyline has a shift of its own.
  kToneValue,     // A tone curve moves a blurred edge towards its dark side.
  kBloomValue,    // So does a bright surface's echo.
  kRadialValue,   // Stated distortion is never quite right towards the rim.
  kEdgeValues,
};

constexpr double kFineReachRad = Radians(0.9);
constexpr double kChromaSigmaPx = 0.4;
// At a corner or in texture an edgel's direction is vague, and its place is too.
constexpr double kEdgelSpanPx = 2;
// A crease needs a run on either side, so its chain crosses it nearly square. An edge that runs
// along the chain is of something that hides the crease, and would fix a direction that the crease
// does not.
constexpr double kLeastCreaseCosine = 0.8;
// Of an edgel's doubt in direction. The rest is texture, which the cloud has too.
constexpr double kSpuriousShare = 0.6;
// In a shallow scene a longer lens looks like a nearer camera, and a fit would stray far along that
// line. So it is made near the stated focal length, and only then is that set free.
constexpr double kFirstFocalSigma = 0.007;
constexpr double kLooseFocalSigma = 0.03;
// Under way, a sweep and a rolling shutter stretch the scene as another focal length would.
constexpr double kUnderWayFocalSigma = 0.015;

// For each edge of each shot in turn.
std::vector<double> WeighEdges(const std::vector<EdgeShot>& shots) {
  constexpr double kCorrelation = 0.5;
  std::vector<Vector3> points_m;
  std::vector<Vector3> between_rays_m;
  std::vector<size_t> places;
  for (const EdgeShot& shot : shots) {
    for (const EdgePoint& edge : shot.edges) {
      if (edge.kind != EdgeKind::kCrease && !edge.IsOfColumn() &&
          edge.kind != EdgeKind::kReflectivity) {
        between_rays_m.push_back(edge.point_m);
        places.push_back(points_m.size());
      }
      points_m.push_back(edge.point_m);
    }
  }
  std::vector<double> weights = WeighByStructure(points_m, kCorrelation);
  const std::vector<int> counts = CountAtSameAzimuth(between_rays_m, shots.front().spin_axis);
  for (size_t i = 0; i < places.size(); ++i)
    weights[places[i]] = std::min(weights[places[i]], 1.0 / counts[i]);
  return weights;
}

class EdgeProblem {
 public:
  // An edge's place in its shot, for each feature.
  using Sources = std::vector<const EdgePoint*>;

  EdgeProblem(const std::vector<EdgeShot>& shots, const Camera& camera, bool moving)
      : shots_(shots),
        camera_(camera),
        values_(MakeValues(camera)),
        motion_(moving, static_cast<int>(shots.size()), values_),
        coarse_values_(moving ? values_.size() : kEdgeValues),
        weights_(WeighEdges(shots)) {
    for (const EdgeShot& shot : shots) {
      for (const EdgePoint& edge : shot.edges) {
        for (const auto& [ring, share] : edge.rings)
          ring_values_.push_back(values_.FindOrAdd({0, ring}, kRingElevationSigmaRad));
        lift_values_.push_back(LiftValue(edge));
      }
    }
  }

  // From a start that is good to about half a degree, to where hypotheses can be compared.
  MixtureFit Approach(const Pose& start) const {
    MixtureFit fit = {start};
    fit.noise.fill({0.4, Square(Radians(0.07))});
    FitStage stage = {{}, coarse_values_, LeastVariance()};
    for (const double scale : {1.0, 1.0, 0.7, 0.5, 0.35, 0.25})
      stage.blurs.push_back({0.06 * scale, Radians(0.3) * scale});
    RefineFit(Match(fit, Radians(1.5), false), values_, stage, fit);
    return Settle(fit);
  }

  // To the optimum that is nearest.
  MixtureFit Settle(MixtureFit fit) const {
    FitStage stage = {{{0.015, Radians(0.08)}, {0.008, Radians(0.04)}, {}, {}, {}},
                      coarse_values_,
                      LeastVariance()};
    stage.settles_shares = true;
    RefineFit(Match(fit, kFineReachRad, false), values_, stage, fit);
    return fit;
  }

  std::pair<FitUncertainty, CentreEvidence> Finish(MixtureFit& fit) {
    constexpr int kScatterRounds = 3;
    const FitStage stage = {std::vector<PoseBlur>(3), values_.size(), LeastVariance()};
    const Correspondences found = Match(fit, kFineReachRad, true);
    if (motion_.IsModelled()) {
      // Each shot may have to climb out of where the others' pose has left it.
      FitStage loose = {{}, stage.free_values, stage.least_extra_variance};
      for (const double scale : {1.0, 1.0, 0.7, 0.5, 0.3})
        loose.blurs.push_back({0.035 * scale, Radians(0.06) * scale});
      RefineFit(found, values_, loose, fit);
    }
    for (int round = 0; round < (motion_.IsModelled() ? kScatterRounds : 1); ++round) {
      RefineFit(found, values_, stage, fit);
      motion_.EstimateScatter(found, fit, values_);
    }
    values_.SetSigma(kFocalValue, kLooseFocalSigma);
    RefineFit(found, values_, stage, fit);
    return {AssessFit(found, values_, fit), TestCentre(found, values_, fit)};
  }

  [[gnu::flatten]] Correspondences Match(MixtureFit& fit, double reach_rad, bool is_fine,
                                         Sources* sources = nullptr) const {
    const bool with_motion = is_fine || coarse_values_ > kEdgeValues;
    fit.moved.setZero();
    Correspondences found;
    found.features.reserve(weights_.size());
    found.candidates.reserve(3 * weights_.size());
    found.terms.reserve((is_fine ? 40 : 12) * weights_.size());
    std::vector<Edgel> edgels;
    const double* weight = weights_.data();
    const int* rings = ring_values_.data();
    for (int shot = 0; shot < std::ssize(shots_); ++shot) {
      const Pose pose = motion_.PoseIn(shot, fit);
      const Vector3 ahead = pose.linear().row(2);
      const Vector3& axis = shots_[shot].spin_axis;
      for (const EdgePoint& edge : shots_[shot].edges) {
        Correspondences::Feature feature = {static_cast<int>(edge.kind), shot,
                                            RegionOf(edge.point_m), *weight++,
                                            static_cast<int>(found.candidates.size())};
        const std::optional<int>& lift = lift_values_[weight - weights_.data() - 1];
        const int* own_rings = std::exchange(rings, rings + edge.rings.size());
        const auto seen = Project(edge, pose);
        if (!seen) continue;
        const double reach_px = reach_rad * seen->per_ray.norm() / std::numbers::sqrt2;
        const Vector2 expected = seen->pixel + fit.Value(kFocalValue) * seen->per_focal;
        if (!shots_[shot].image->FindEdgels(expected, reach_px, edgels)) continue;
        const double sweep_rad =
            std::atan2(ahead.cross(edge.point_m).dot(axis), ahead.dot(edge.point_m));
        for (const Edgel& edgel : edgels) {
          if (!AddCandidate(edge, *seen, edgel, reach_rad, is_fine ? own_rings : nullptr, found))
            continue;
          if (is_fine && lift) {
            Correspondences::Candidate& candidate = found.candidates.back();
            found.terms.push_back(
                {*lift, candidate.per_pose.head<3>().dot(seen->rotation * edge.up)});
            ++candidate.end_term;
          }
          if (is_fine) AddCentreTerms(*seen, edgel, found);
          if (with_motion) motion_.AddTerms(shot, sweep_rad, fit, found);
        }
        feature.end = static_cast<int>(found.candidates.size());
        found.features.push_back(feature);
        if (sources != nullptr) sources->push_back(&edge);
      }
    }
    return found;
  }

 private:
  struct Projected {
    Vector2 pixel;
    Vector2 per_focal;
    Eigen::Matrix<double, 2, 3> per_ray;
    Matrix3 rotation;
    Vector3 arm_m;  // From the LiDAR, in the camera's axes.
    double range_m;
    double squared_radius;  // From the principal point, in focal lengths.
  };

  double LeastVariance() const {
    constexpr double kLeastSigmaPx = 0.5;
    return Square(kLeastSigmaPx * shots_.front().image->shrinkage() / camera_.intrinsics().fx);
  }

  // A thing that seems to stand on the ground may be on feet or a plinth, and then all of its
  // crease is too low. One value serves for each range in each region.
  std::optional<int> LiftValue(const EdgePoint& edge) {
    constexpr double kLiftSigmaM = 0.006;
    if (edge.kind != EdgeKind::kCrease || !edge.IsOfColumn()) return std::nullopt;
    const auto shell = static_cast<int>(std::lround(2 * std::log2(edge.point_m.norm())));
    return values_.FindOrAdd({1 + RegionOf(edge.point_m), shell}, kLiftSigmaM);
  }

  static FitValues MakeValues(const Camera& camera) {
    constexpr double kToneSigmaPx = 0.4;
    constexpr double kRadialSigma = 0.003;  // Of k1.
    FitValues values;
    for (const double sigma :
         {kFirstFocalSigma, kLooseOffsetSigmaM, kWideBeam.divergence_rad / 2,
          kWideBeam.aperture_m / 2, kWideBeam.divergence_rad / 2,
          kToneSigmaPx / camera.intrinsics().fx, kWideBeam.divergence_rad / 3, kRadialSigma})
      values.Add(sigma);
    return values;
  }

  std::optional<Projected> Project(const EdgePoint& edge, const Pose& pose) const {
    constexpr double kMarginPx = -30;
    const Vector3 place_m = pose * edge.point_m;
    const auto pixel = camera_.Project(place_m);
    if (!pixel || !camera_.Contains(*pixel, kMarginPx)) return std::nullopt;
    const Intrinsics& lens = camera_.intrinsics();
    return Projected{*pixel,
                     *pixel - Vector2(lens.cx, lens.cy),
                     camera_.PixelPerRay(place_m.normalized()),
                     pose.linear(),
                     place_m - pose.translation(),
                     place_m.norm(),
                     (*pixel - Vector2(lens.cx, lens.cy)).squaredNorm() / Square(lens.fx)};
  }

  // The residual is the angle from the image's edge to the point, along the edge's normal.
  // False if the two cannot match.
  static bool AddCandidate(const EdgePoint& edge, const Projected& seen, const Edgel& edgel,
                           double reach_rad, const int* rings, Correspondences& found) {
    Vector3 normal = seen.per_ray.transpose() * edgel.normal;
    const double per_rad = normal.norm();
    normal /= per_rad;
    const Vector3 tangent = seen.per_ray.transpose() * edgel.normal.unitOrthogonal() / per_rad;
    const Vector3 own_normal = seen.rotation.transpose() * normal;
    const double own_range_m = edge.point_m.norm();
    const double per_turn = own_range_m / seen.range_m;
    const double cosine = own_normal.dot(edge.across);
    if (edge.kind == EdgeKind::kCrease && std::abs(cosine) < kLeastCreaseCosine) return false;

    Correspondences::Candidate& candidate = found.candidates.emplace_back();
    candidate.residual = edgel.normal.dot(seen.pixel - edgel.pixel) / per_rad;
    candidate.variance = Square(edge.sigma_rad * per_turn) * std::max(Square(cosine), 0.25) +
                         Square(kEdgelSpanPx * edgel.normal_sigma_rad / per_rad) +
                         (edgel.channel == 0 ? 0 : Square(kChromaSigmaPx / per_rad));
    // A chain crosses an edge that runs across it more often than one that runs along it.
    candidate.odds = 1.8 * reach_rad * edgel.share * (0.4 + 0.95 * std::abs(cosine));
    candidate.per_pose = PerPoseOfPoint(normal / seen.range_m, seen.arm_m);
    candidate.per_normal << PerPoseOfPoint(
        tangent * kSpuriousShare * edgel.normal_sigma_rad / seen.range_m, seen.arm_m),
        Vector6::Zero();
    candidate.first_term = static_cast<int>(found.terms.size());
    auto& terms = found.terms;
    terms.push_back({kFocalValue, edgel.normal.dot(seen.per_focal) / per_rad});
    terms.push_back({kOffsetValue, -own_normal.dot(edge.per_offset) / seen.range_m});
    terms.push_back({kRadialValue, terms[candidate.first_term].slope * seen.squared_radius});
    const bool is_luma = edgel.channel == 0;
    if (is_luma) terms.push_back({kToneValue, -1});
    const double inwards = cosine > 0 ? -per_turn : per_turn;
    if (edge.kind == EdgeKind::kSilhouette) {
      terms.push_back({kDivergenceValue, inwards});
      terms.push_back({kApertureValue, inwards / own_range_m});
    } else if (edge.kind == EdgeKind::kSkyline) {
      terms.push_back({kSkylineValue, inwards});
    } else if (edge.kind == EdgeKind::kReflectivity) {
      // What is bright in the near infrared is usually bright to the eye.
      if (is_luma) candidate.odds *= cosine > 0 ? 1.8 : 0.2;
      terms.push_back({kBloomValue, -inwards});
    }
    for (size_t i = 0; rings != nullptr && i < edge.rings.size(); ++i)
      terms.push_back({rings[i], edge.rings[i].share * per_turn * own_normal.dot(edge.up)});
    candidate.end_term = static_cast<int>(terms.size());
    return true;
  }

  // For TestCentre. The fit has no such values, and so ignores them.
  void AddCentreTerms(const Projected& seen, const Edgel& edgel, Correspondences& found) const {
    const Intrinsics& lens = camera_.intrinsics();
    const Vector2 slopes = edgel.normal.cwiseProduct(Vector2(lens.fx, lens.fy)) /
                           (seen.per_ray.transpose() * edgel.normal).norm();
    for (int k = 0; k < 2; ++k) found.terms.push_back({values_.size() + k, slopes[k]});
    found.candidates.back().end_term += 2;
  }

  const std::vector<EdgeShot>& shots_;
  const Camera& camera_;
  FitValues values_;
  ShotMotion motion_;
  int coarse_values_;  // Those before the rings'.
  // For each edge of each shot in turn, and for each of its rings.
  std::vector<double> weights_;
  std::vector<std::optional<int>> lift_values_;
  std::vector<int> ring_values_;
};

double MedianRangeM(const std::vector<EdgeShot>& shots) {
  std::vector<double> ranges_m;
  for (const EdgeShot& shot : shots) {
    for (const EdgePoint& edge : shot.edges) ranges_m.push_back(edge.point_m.norm());
  }
  return Median(std::move(ranges_m));
}

// A turn of the camera about what it looks at moves few edges, so that valley may hold several
// optima. An approach blurs them into one, and does not always end at the right one.
std::vector<MixtureFit> FitsAlongValleys(const EdgeProblem& problem, const MixtureFit& best,
                                         double range_m) {
  const Eigen::Translation3d pivot(0, 0, range_m);
  std::vector<MixtureFit> fits;
  for (int axis = 0; axis < 2; ++axis) {
    for (const double turn_deg : {-1.0, -0.5, 0.5, 1.0}) {
      fits.emplace_back(best).a_from_b = pivot *
                                         Eigen::AngleAxisd(Radians(turn_deg), Vector3::Unit(axis)) *
                                         pivot.inverse() * best.a_from_b;
    }
  }
  InParallel(static_cast<int>(fits.size()),
             [&](int i) { fits[i] = problem.Settle(problem.Settle(fits[i])); });
  return fits;
}

}  // namespace

std::vector<EdgePoint> EdgesInView(const std::vector<EdgePoint>& edges, const Camera& camera,
                                   const PosePrior& prior) {
  const double margin_px = prior.slack_rad * camera.intrinsics().fx;
  std::vector<EdgePoint> kept;
  std::ranges::copy_if(edges, std::back_inserter(kept), [&](const EdgePoint& edge) {
    const auto pixel = camera.Project(prior.a_from_b * edge.point_m);
    return pixel && camera.Contains(*pixel, -margin_px);
  });
  return kept;
}

std::optional<PairFit> AlignEdges(const std::vector<EdgeShot>& shots, const Camera& camera,
                                  const EdgeOptions& options) {
  const auto& [prior, moving, is_placed] = options;
  std::vector<Pose> starts = SearchEdgePoses(shots, camera, prior);
  if (starts.empty()) return std::nullopt;
  starts.push_back(prior.a_from_b);
  EdgeProblem problem(shots, camera, moving);
  std::vector<MixtureFit> fits(starts.size());
  InParallel(static_cast<int>(starts.size()),
             [&](int i) { fits[i] = problem.Approach(starts[i]); });
  std::ranges::stable_sort(fits, std::greater(), &MixtureFit::log_odds);
  // Chance has more tries in a wider search.
  const double least = thresholds::kSceneMatchLogOdds +
                       thresholds::kSceneMatchPerLogSlack * std::log(prior.slack_rad / Radians(1));
  if (!(fits.front().log_odds > least)) return std::nullopt;
  const double range_m = MedianRangeM(shots);
  // Other places, or targets, would show up a false optimum.
  if (!is_placed && shots.size() <= 2) {
    std::ranges::move(FitsAlongValleys(problem, fits.front(), range_m), std::back_inserter(fits));
    std::ranges::stable_sort(fits, std::greater(), &MixtureFit::log_odds);
  }
  MixtureFit best = fits.front();
  const auto [uncertainty, centre] = problem.Finish(best);
  const double floor_rad = thresholds::kSceneSharedNoise * uncertainty.noise;
  const double floor_m = floor_rad * range_m;
  PairFit fit =
      SummariseFit(best, uncertainty, fits.front().log_odds, {fits.begin() + 1, fits.end()},
                   {floor_m, floor_m, floor_m, floor_rad, floor_rad, floor_rad,
                    moving ? kUnderWayFocalSigma : 4 * floor_rad, 4 * floor_m});
  fit.centre = centre;
  fit.rms_residual *= camera.intrinsics().fx;
  fit.models[1].beam = {std::max(2 * best.values[kDivergenceValue], 0.0),
                        std::max(2 * best.values[kApertureValue], 0.0)};
  return fit;
}

double CountIndependentEdges(const std::vector<EdgeShot>& shots) {
  const std::vector<double> weights = WeighEdges(shots);
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}

std::vector<EdgeMiss> MeasureEdgeMisses(const std::vector<EdgeShot>& shots, const Camera& camera,
                                        const SceneLink& fitted, const Pose& camera_from_lidar,
                                        double range_offset_m) {
  constexpr double kLikely = 0.6;
  const EdgeProblem problem(shots, camera, false);
  MixtureFit fit = problem.Approach(fitted.a_from_b);
  EdgeProblem::Sources sources;
  const Correspondences found = problem.Match(fit, kFineReachRad, false, &sources);
  std::vector<CandidateWeight> weights;
  WeighCandidates(found, fit, {}, weights);
  const Vector6 moved = Difference(camera_from_lidar, fit.a_from_b);
  std::vector<EdgeMiss> misses;
  for (size_t k = 0; k < sources.size(); ++k) {
    const Correspondences::Feature& feature = found.features[k];
    for (int i = feature.first; i < feature.end; ++i) {
      if (weights[i].probability < kLikely) continue;
      const Correspondences::Candidate& candidate = found.candidates[i];
      const double angle_rad = candidate.residual + candidate.per_pose.dot(moved) +
                               found.TermsOf(candidate)[kOffsetValue].slope * range_offset_m;
      misses.push_back({shots[feature.shot].shot, sources[k]->point_m.norm(),
                        std::abs(angle_rad) * camera.intrinsics().fx});
    }
  }
  return misses;
}

}  // namespace boresight
