#pragma once

#include <vector>

namespace boresight {

constexpr double Square(double value) { return value * value; }

// These return zero if there are no values.
double Quantile(std::vector<double> values, double fraction);
double Median(std::vector<double> values);
double RootMeanSquare(const std::vector<double>& values);

// The standard deviation of zero-mean residuals, from their median absolute value.
double RobustSigma(std::vector<double> residuals);

// The value that a chi-squared variable exceeds as rarely as a normal one exceeds `z` sigmas.
double ChiSquaredLimit(double degrees_of_freedom, double z);

// Tukey's biweight: one for no residual, falling to zero at the limit.
constexpr double TukeyWeight(double residual, double limit) {
  const double share = Square(residual / limit);
  return share < 1 ? Square(1 - share) : 0;
}

}  // namespace boresight
