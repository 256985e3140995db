#include "core/solve/noise.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr size_t kLeastViews = 4;

// The variance factor that the chi-squared sums have in common, if it is beyond chance; otherwise
// one.
double CommonFactor(std::vector<ChiSquared> sums) {
  std::erase_if(sums, [](const ChiSquared& m) { return m.degrees_of_freedom < 0.2; });
  if (sums.size() < kLeastViews) return 1;
  const auto limit = [](const ChiSquared& m, double z) {
    const double whole = std::max(m.degrees_of_freedom, 1.0);
    return ChiSquaredLimit(whole, z) * m.degrees_of_freedom / whole;
  };
  std::vector<double> factors;
  for (const ChiSquared& chi_squared : sums)
    factors.push_back(chi_squared.value / limit(chi_squared, 0));
  const double typical = std::max(Median(factors), 1.0);
  ChiSquared sum;
  for (const ChiSquared& chi_squared : sums) {
    if (chi_squared.value < 2 * typical * limit(chi_squared, 3)) sum = sum + chi_squared;
  }
  return sum.degrees_of_freedom > 0 && sum.value > limit(sum, 1)
             ? sum.value / sum.degrees_of_freedom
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

bool IsOfPrint(const Evidence& evidence) {
  return std::ranges::any_of(evidence.points, &RayAtPoint::printed) ||
         std::ranges::any_of(evidence.edges, &RaysOnEdge::printed);
}

void AddVariance(Observation& observation, double variance) {
  observation.angle_noise = std::sqrt(Square(observation.angle_noise) + variance);
}

// Compares how far an estimate shifts without each shot with how far it should. The variance of
// that shift is the amount by which the estimate's own variance grows without the shot.
class Jackknife {
 public:
  // Both are in units of the estimate's variance. Dividing by 1 + growth keeps one very informative
  // shot from counting for more than the others.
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

double ReducedChiSquared(const Adjustment& adjustment) {
  const ChiSquared total = TotalChiSquared(adjustment);
  return total.value / std::max(total.degrees_of_freedom, 1.0);
}

void WidenAngleNoise(Observation& observation, double factor) {
  AddVariance(observation, (factor - 1) * TypicalVariance(observation));
}

bool PoolNoise(const Adjustment& adjustment, const std::vector<Observation*>& observations) {
  // By sensor and target, since a sensor's errors on a box say little of those on a board.
  std::map<std::pair<int, int>, std::vector<size_t>> groups;
  const auto key_of = [&](const Observation* observation) {
    return std::pair(observation->sensor,
                     adjustment.parameters.placements[observation->placement].target);
  };
  for (size_t i = 0; i < observations.size(); ++i) {
    std::pair<int, int> key = key_of(observations[i]);
    // Prints are all measured alike, so those with too few views of their own are taken together.
    if (IsOfPrint(observations[i]->evidence) &&
        std::cmp_less(std::ranges::count(observations, key, key_of), kLeastViews))
      key.second = -1;
    groups[key].push_back(i);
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
      observations[i]->ranges.WidenNoise(of_ranges);
      AddVariance(*observations[i], (of_angles - 1) * Median(variances));
    }
    widened = widened || of_ranges > 1 || of_angles > 1;
  }
  return widened;
}

double JackknifeRatio(const Matrix6& covariance, const std::vector<WithoutShot>& without_shots) {
  const Matrix6 information = InverseSymmetric(covariance);
  Jackknife jackknife;
  for (const WithoutShot& without : without_shots)
    jackknife.Add(without.shift.dot(information * without.shift),
                  (information * without.covariance).trace() - 6);
  return jackknife.Ratio();
}

double JackknifeRatio(const Adjustment& adjustment, const BlockId& id) {
  const auto span = adjustment.parameters.nuisance.Span(id);
  Jackknife jackknife;
  for (int shot = 0; shot < adjustment.nuisance_shifts.cols(); ++shot) {
    double squared_shift = 0;
    double growth = 0;
    for (Eigen::Index i = span.first(); i < span.first() + span.size(); ++i) {
      const double variance = adjustment.nuisance_covariance(i, i) + 1e-30;
      squared_shift += Square(adjustment.nuisance_shifts(i, shot)) / variance;
      growth += std::max(adjustment.nuisance_variances(i, shot) / variance - 1, 0.0);
    }
    jackknife.Add(squared_shift, growth);
  }
  return std::max(jackknife.Ratio(), 1.0);
}

}  // namespace boresight
