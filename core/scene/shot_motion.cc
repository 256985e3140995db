#include "core/scene/shot_motion.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

constexpr int kValuesOfShot = 9;

// A vehicle moves along one axis, so each axis of the shift has a scatter of its own.
double FirstSigma(int k, bool moving) {
  if (k >= 3 && k < 6) return (moving ? 1 : 0.3) * thresholds::kUnderWaySigmaRad;
  return (moving ? 0.5 : 0.15) * thresholds::kUnderWaySigmaM;
}

}  // namespace

ShotMotion::ShotMotion(bool moving, int shots, FitValues& values) : shots_(shots) {
  constexpr int kShotsThatShowScatter = 3;
  if (!moving && shots < kShotsThatShowScatter) return;
  first_value_ = values.size();
  for (int i = 0; i < kValuesOfShot * shots; ++i) values.Add(FirstSigma(i % kValuesOfShot, moving));
}

Vector6 ShotMotion::Of(int shot, const MixtureFit& fit) const {
  Vector6 own = Vector6::Zero();
  for (int k = 0; first_value_ && k < 6; ++k)
    own[k] = fit.Value(*first_value_ + kValuesOfShot * shot + k);
  return own;
}

Pose ShotMotion::PoseIn(int shot, const MixtureFit& fit) const {
  return Perturb(fit.a_from_b, Of(shot, fit));
}

void ShotMotion::AddTerms(int shot, double sweep_rad, const MixtureFit& fit,
                          Correspondences& found) const {
  if (!first_value_) return;
  Correspondences::Candidate& candidate = found.candidates.back();
  const int first = *first_value_ + kValuesOfShot * shot;
  candidate.residual -= candidate.per_pose.dot(Of(shot, fit));
  for (int k = 0; k < 6; ++k) found.terms.push_back({first + k, candidate.per_pose[k]});
  for (int k = 0; k < 3; ++k)
    found.terms.push_back({first + 6 + k, sweep_rad * candidate.per_pose[k]});
  candidate.end_term = static_cast<int>(found.terms.size());
}

void ShotMotion::EstimateScatter(const Correspondences& found, const MixtureFit& fit,
                                 FitValues& values) const {
  // Few shots say little of a scatter, so it is drawn towards the last one by so many more.
  constexpr double kImaginaryShots = 0.3;
  if (!first_value_ || shots_ < 2) return;
  std::vector<CandidateWeight> weights;
  WeighCandidates(found, fit, {}, weights);
  Eigen::MatrixXd information = MakeNormalEquations(found, values, fit, weights).information;
  information = Eigen::MatrixXd(information.selfadjointView<Eigen::Lower>());
  information.diagonal().head<6>().array() += 1;
  const Eigen::VectorXd variances = InverseSymmetric(information).diagonal();
  for (int k = 0; k < kValuesOfShot; ++k) {
    const double prior = Square(values.sigmas()[*first_value_ + k]);
    double squares = kImaginaryShots * prior;
    double determined = kImaginaryShots;
    for (int i = *first_value_ + k; i < *first_value_ + kValuesOfShot * shots_;
         i += kValuesOfShot) {
      squares += Square(fit.values[i]);
      determined += std::max(1 - variances[6 + i] / prior, 0.0);
    }
    for (int shot = 0; shot < shots_; ++shot)
      values.SetSigma(*first_value_ + kValuesOfShot * shot + k, std::sqrt(squares / determined));
  }
}

}  // namespace boresight
