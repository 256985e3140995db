#include "core/scene/edge_problem.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/scene/structures.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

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

}  // namespace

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

EdgeProblem::EdgeProblem(const std::vector<EdgeShot>& shots, const Camera& camera, bool moving)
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

MixtureFit EdgeProblem::Approach(const Pose& start) const {
  MixtureFit fit = {start};
  fit.noise.fill({0.4, Square(Radians(0.07))});
  FitStage stage = {{}, coarse_values_, LeastVariance()};
  for (const double scale : {1.0, 1.0, 0.7, 0.5, 0.35, 0.25})
    stage.blurs.push_back({0.06 * scale, Radians(0.3) * scale});
  RefineFit(Match(fit, Radians(1.5), false), values_, stage, fit);
  return Settle(fit);
}

MixtureFit EdgeProblem::Settle(MixtureFit fit) const {
  FitStage stage = {{{0.015, Radians(0.08)}, {0.008, Radians(0.04)}, {}, {}, {}},
                    coarse_values_,
                    LeastVariance()};
  stage.settles_shares = true;
  RefineFit(Match(fit, kFineReachRad, false), values_, stage, fit);
  return fit;
}

std::pair<FitUncertainty, CentreEvidence> EdgeProblem::Finish(MixtureFit& fit) {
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

[[gnu::flatten]] Correspondences EdgeProblem::Match(MixtureFit& fit, double reach_rad, bool is_fine,
                                                    Sources* sources) const {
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
      Correspondences::Feature feature = {static_cast<int>(edge.kind), shot, RegionOf(edge.point_m),
                                          *weight++, static_cast<int>(found.candidates.size())};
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

double EdgeProblem::LeastVariance() const {
  constexpr double kLeastSigmaPx = 0.5;
  return Square(kLeastSigmaPx * shots_.front().image->shrinkage() / camera_.intrinsics().fx);
}

std::optional<int> EdgeProblem::LiftValue(const EdgePoint& edge) {
  constexpr double kLiftSigmaM = 0.006;
  if (edge.kind != EdgeKind::kCrease || !edge.IsOfColumn()) return std::nullopt;
  const auto shell = static_cast<int>(std::lround(2 * std::log2(edge.point_m.norm())));
  return values_.FindOrAdd({1 + RegionOf(edge.point_m), shell}, kLiftSigmaM);
}

FitValues EdgeProblem::MakeValues(const Camera& camera) {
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

std::optional<EdgeProblem::Projected> EdgeProblem::Project(const EdgePoint& edge,
                                                           const Pose& pose) const {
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

bool EdgeProblem::AddCandidate(const EdgePoint& edge, const Projected& seen, const Edgel& edgel,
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

void EdgeProblem::AddCentreTerms(const Projected& seen, const Edgel& edgel,
                                 Correspondences& found) const {
  const Intrinsics& lens = camera_.intrinsics();
  const Vector2 slopes = edgel.normal.cwiseProduct(Vector2(lens.fx, lens.fy)) /
                         (seen.per_ray.transpose() * edgel.normal).norm();
  for (int k = 0; k < 2; ++k) found.terms.push_back({values_.size() + k, slopes[k]});
  found.candidates.back().end_term += 2;
}

}  // namespace boresight
