#include "core/scene/pair_fit.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight {

bool IsRival(double log_odds, double best_log_odds) {
  return log_odds >=
         best_log_odds - std::max(thresholds::kSceneRivalLogOdds, std::sqrt(best_log_odds));
}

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
  for (const MixtureFit& other : others) {
    LinkVector apart;
    apart << Difference(other.a_from_b, best.a_from_b),
        other.values.head<FitValues::kShared>() - fit.link.values;
    if (!IsRival(other.log_odds, best_log_odds) ||
        apart.dot(CholeskySolve(fit.link.covariance, apart)) <
            Square(thresholds::kSignificantSigmas))
      continue;
    fit.link.covariance += apart * apart.transpose() / 2;
    if (!fit.rival) fit.rival = apart.head<6>();
  }
  return fit;
}

}  // namespace boresight
