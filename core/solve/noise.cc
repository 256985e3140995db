#include "core/solve/noise.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr size_t kLeastViews = 4;

// The variance factor that the misfits have in common, if it is beyond chance; otherwise one.
double CommonFactor(std::vector<Misfit> misfits) {
  std::erase_if(misfits, [](const Misfit& m) { return m.degrees_of_freedom < 0.2; });
  if (misfits.size() < kLeastViews) return 1;
  const auto limit = [](const Misfit& m, double z) {
    const double whole = std::max(m.degrees_of_freedom, 1.0);
    return ChiSquaredLimit(whole, z) * m.degrees_of_freedom / whole;
  };
  std::vector<double> factors;
  for (const Misfit& misfit : misfits) factors.push_back(misfit.chi_squared / limit(misfit, 0));
  const double typical = std::max(Median(factors), 1.0);
  Misfit sum;
  for (const Misfit& misfit : misfits) {
    if (misfit.chi_squared < 2 * typical * limit(misfit, 3)) sum = sum + misfit;
  }
  return sum.degrees_of_freedom > 0 && sum.chi_squared > limit(sum, 1)
             ? sum.chi_squared / sum.degrees_of_freedom
             : 1;
}

}  // namespace

void WidenAngleNoise(Observation& observation, double factor) {
  std::vector<double> variances;
  for (const RaysOnEdge& edge : observation.evidence.edges)
    variances.push_back(edge.covariance.trace() / 2);
  for (const RayAtPoint& point : observation.evidence.points)
    variances.push_back(Square(point.sigma));
  for (const SpotOnBeam& spot : observation.evidence.spots)
    variances.push_back(Square(spot.seen.sigma));
  const double own = Median(variances);
  observation.angle_noise = std::sqrt((own + Square(observation.angle_noise)) * factor - own);
}

bool PoolNoise(const Adjustment& adjustment, const std::vector<Observation*>& observations) {
  // By sensor and target, since a sensor's errors on a box say little of those on a board.
  std::map<std::pair<int, int>, std::vector<size_t>> groups;
  for (size_t i = 0; i < observations.size(); ++i) {
    const int target = adjustment.model.placements[observations[i]->placement].target;
    groups[{observations[i]->sensor, target}].push_back(i);
  }
  bool widened = false;
  for (const auto& [key, members] : groups) {
    std::vector<Misfit> ranges;
    std::vector<Misfit> angles;
    for (const size_t i : members) {
      ranges.push_back(adjustment.range_misfits[i]);
      angles.push_back(adjustment.angle_misfits[i]);
    }
    const double of_ranges = CommonFactor(ranges);
    const double of_angles = CommonFactor(angles);
    for (const size_t i : members) {
      observations[i]->ranges.whitened /= std::sqrt(of_ranges);
      observations[i]->ranges.constant /= std::sqrt(of_ranges);
      WidenAngleNoise(*observations[i], of_angles);
    }
    widened = widened || of_ranges > 1 || of_angles > 1;
  }
  return widened;
}

double JackknifeRatio(const Matrix6& covariance, const std::vector<WithoutShot>& without_shots) {
  const Matrix6 information = covariance.inverse();
  double found = 0;
  double expected = 0;
  size_t bearing = 0;
  for (const WithoutShot& without : without_shots) {
    // The shift's covariance is what the pose's grows by. Shots that much rests on count no more
    // than others.
    const double growth = std::max((information * without.covariance).trace() - 6, 0.0);
    found += without.shift.dot(information * without.shift) / (1 + growth);
    expected += growth / (1 + growth);
    bearing += growth > 1e-3 ? 1 : 0;
  }
  return bearing >= kLeastViews && std::isfinite(found) ? found / expected : 1;
}

}  // namespace boresight
