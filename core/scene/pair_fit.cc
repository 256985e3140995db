#include "core/scene/pair_fit.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight {

PairFit SummariseFit(const MixtureFit& best, const FitUncertainty& uncertainty,
                     double best_log_odds, const std::vector<MixtureFit>& others,
                     const LinkVector& floors) {
  PairFit fit = {{.a_from_b = best.a_from_b,
                  .values = best.values.head<FitValues::kShared>(),
                  .covariance = uncertainty.covariance + DiagonalCovariance(floors)},
                 best.log_odds,
                 uncertainty.shots,
                 static_cast<int>(std::lround(uncertainty.structures)),
                 uncertainty.rms_residual,
                 floors[0],
                 floors[3]};
  const double margin =
      std::max(thresholds::kSceneRivalLogOdds, thresholds::kSceneRivalShare * best_log_odds);
  for (const MixtureFit& other : others) {
    LinkVector apart;
    apart << Difference(other.a_from_b, best.a_from_b),
        other.values.head<FitValues::kShared>() - fit.link.values;
    if (other.log_odds < best_log_odds - margin ||
        apart.dot(CholeskySolve(fit.link.covariance, apart)) <
            Square(thresholds::kSignificantSigmas))
      continue;
    fit.link.covariance += apart * apart.transpose() / 2;
    if (!fit.rival) fit.rival = apart.head<6>();
  }
  return fit;
}

ShotMotion::ShotMotion(bool moving, int shots, FitValues& values) {
  if (!moving) return;
  first_value_ = values.size();
  for (int i = 0; i < 6 * shots; ++i)
    values.Add(i % 6 < 3 ? thresholds::kUnderWaySigmaM / 2 : thresholds::kUnderWaySigmaRad);
}

Vector6 ShotMotion::Of(int shot, const MixtureFit& fit) const {
  Vector6 own = Vector6::Zero();
  for (int k = 0; first_value_ && k < 6; ++k) own[k] = fit.Value(*first_value_ + 6 * shot + k);
  return own;
}

void ShotMotion::AddTerms(int shot, const MixtureFit& fit, Correspondences& found) const {
  Correspondences::Candidate& candidate = found.candidates.back();
  if (first_value_) {
    candidate.residual -= candidate.per_pose.dot(Of(shot, fit));
    for (int k = 0; k < 6; ++k)
      found.terms.push_back({*first_value_ + 6 * shot + k, candidate.per_pose[k]});
  }
  candidate.end_term = static_cast<int>(found.terms.size());
}

}  // namespace boresight
