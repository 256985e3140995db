#include "core/geometry/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace boresight {

double Quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return 0;
  const auto nth = values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

double Median(std::vector<double> values) { return Quantile(std::move(values), 0.5); }

double RootMeanSquare(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   std::max(static_cast<double>(values.size()), 1.0));
}

double RobustSigma(std::vector<double> residuals) {
  for (double& residual : residuals) residual = std::abs(residual);
  return 1.4826 * Median(std::move(residuals));
}

// Wilson and Hilferty: the cube root of a chi-squared variable is very nearly normal.
double ChiSquaredLimit(double degrees_of_freedom, double z) {
  const double variance = 2 / (9 * degrees_of_freedom);
  return degrees_of_freedom * std::pow(1 - variance + z * std::sqrt(variance), 3);
}

}  // namespace boresight
