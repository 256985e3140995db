#pragma once

#include <functional>

#include "core/geometry/pose.h"

namespace boresight {

// It must return the same number of residuals for every argument.
using ResidualFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

// Levenberg-Marquardt with numeric derivatives, for a few unknowns of about unit size.
Eigen::VectorXd Minimise(const ResidualFunction& residuals, Eigen::VectorXd start,
                         int most_iterations = 30);

// The same, over a pose.
Pose MinimisePose(const std::function<Eigen::VectorXd(const Pose&)>& residuals, const Pose& start,
                  int most_iterations = 30);

// Robustifies a residual, so that its square is the Cauchy loss. The result equals the residual
// near zero, and grows ever more slowly beyond `scale`.
double Softened(double residual, double scale);

}  // namespace boresight
