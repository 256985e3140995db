#include "core/solve/noise.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr size_t kLeastViews = 4;

// The variance factor that the misfits have in common, if it is beyond chance; otherwise one.
double CommonFactor(std::vector<ChiSquared> misfits) {
  std::erase_if(misfits, [](const ChiSquared& m) { return m.degrees_of_freedom < 0.2; });
  if (misfits.size() < kLeastViews) return 1;
  const auto limit = [](const ChiSquared& m, double z) {
    const double whole = std::max(m.degrees_of_freedom, 1.0);
    return ChiSquaredLimit(whole, z) * m.degrees_of_freedom / whole;
  };
  std::vector<double> factors;
  for (const ChiSquared& misfit : misfits) factors.push_back(misfit.chi_squared / limit(misfit, 0));
  const double typical = std::max(Median(factors), 1.0);
  ChiSquared sum;
  for (const ChiSquared& misfit : misfits) {
    if (misfit.chi_squared < 2 * typical * limit(misfit, 3)) sum = sum + misfit;
  }
  return sum.degrees_of_freedom > 0 && sum.chi_squared > limit(sum, 1)
             ? sum.chi_squared / sum.degrees_of_freedom
             : 1;
}

double TypicalVariance(const Observation& observation) {
  std::vector<double> variances;
  for (const RaysOnEdge& edge : observation.evidence.edges)
    variances.push_back(edge.covariance.trace() / 2);
  for (const RayAtPoint& point : observation.evidence.points)
    variances.push_back(Square(point.sigma));
  for (const SpotOnBeam& spot : observation.evidence.spots)
    variances.push_back(Square(spot.seen.sigma));
  return Median(variances) + Square(observation.angle_noise);
}

void AddVariance(Observation& observation, double variance) {
  observation.angle_noise = std::sqrt(Square(observation.angle_noise) + variance);
}

// The variance of a shift is what the estimate's own grows by without the shot.
class Jackknife {
 public:
  // Both in the estimate's variances. A shot that much rests on counts no more than another.
  void Add(double squared_shift, double growth) {
    if (!(growth > 1e-3)) return;
    found_ += squared_shift / (1 + growth);
    expected_ += growth / (1 + growth);
    ++shots_;
  }

  double Ratio() const {
    return shots_ >= kLeastViews && std::isfinite(found_) ? found_ / expected_ : 1;
  }

 private:
  double found_ = 0;
  double expected_ = 0;
  size_t shots_ = 0;
};

}  // namespace

ChiSquared TotalChiSquared(const Adjustment& adjustment) {
  const auto sum = [](const std::vector<ChiSquared>& m) {
    return std::accumulate(m.begin(), m.end(), ChiSquared{});
  };
  return sum(adjustment.range_chi_squared) + sum(adjustment.angle_chi_squared);
}

void WidenAngleNoise(Observation& observation, double factor) {
  AddVariance(observation, (factor - 1) * TypicalVariance(observation));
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
    std::vector<ChiSquared> ranges;
    std::vector<ChiSquared> angles;
    std::vector<double> variances;
    for (const size_t i : members) {
      variances.push_back(TypicalVariance(*observations[i]));
      ranges.push_back(adjustment.range_chi_squared[i]);
      angles.push_back(adjustment.angle_chi_squared[i]);
    }
    const double of_ranges = CommonFactor(ranges);
    const double of_angles = CommonFactor(angles);
    for (const size_t i : members) {
      observations[i]->ranges.whitened /= std::sqrt(of_ranges);
      observations[i]->ranges.constant /= std::sqrt(of_ranges);
      AddVariance(*observations[i], (of_angles - 1) * Median(variances));
    }
    widened = widened || of_ranges > 1 || of_angles > 1;
  }
  return widened;
}

double JackknifeRatio(const Matrix6& covariance, const std::vector<WithoutShot>& without_shots) {
  const Matrix6 information = covariance.inverse();
  Jackknife jackknife;
  for (const WithoutShot& without : without_shots)
    jackknife.Add(without.shift.dot(information * without.shift),
                  (information * without.covariance).trace() - 6);
  return jackknife.Ratio();
}

double JackknifeRatio(const Adjustment& adjustment, int first, int count) {
  const Eigen::ArrayXd variances =
      adjustment.departure_covariance.diagonal().segment(first, count).array() + 1e-30;
  Jackknife jackknife;
  for (int shot = 0; shot < adjustment.departure_shifts.cols(); ++shot) {
    const auto of_shot = [&](const Eigen::MatrixXd& all) -> Eigen::ArrayXd {
      return all.col(shot).segment(first, count);
    };
    jackknife.Add((of_shot(adjustment.departure_shifts).square() / variances).sum(),
                  (of_shot(adjustment.departure_variances) / variances - 1).max(0).sum());
  }
  return std::max(jackknife.Ratio(), 1.0);
}

}  // namespace boresight
