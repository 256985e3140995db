#pragma once

#include <functional>

#include "core/geometry/pose.h"

namespace boresight {

// It must give as many residuals for any argument.
using ResidualFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

// Levenberg-Marquardt with numeric derivatives, for a few unknowns of about unit size.
Eigen::VectorXd Minimise(const ResidualFunction& residuals, Eigen::VectorXd start,
                         int most_iterations = 30);

// The same, over a pose.
Pose MinimisePose(const std::function<Eigen::VectorXd(const Pose&)>& residuals, const Pose& start,
                  int most_iterations = 30);

// A residual whose square is Cauchy's loss: the same near zero, and growing ever more slowly beyond
// `scale`.
double Softened(double residual, double scale);

}  // namespace boresight
