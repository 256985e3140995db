#pragma once

#include <functional>

#include "core/geometry/pose.h"

namespace boresight {

// A small least-squares problem with analytic derivatives.
struct LeastSquares {
  // Rows are residuals and columns are unknowns.
  using Jacobian = Eigen::Map<Eigen::MatrixXd>;

  Eigen::Index residuals = 0;
  // Writes every residual at x. Unless the Jacobian is null, which it is for a trial step, it also
  // writes the rows that are not zero.
  std::function<void(const Eigen::VectorXd& x, double* residuals, Jacobian* jacobian)> evaluate;
  int most_iterations = 30;
  // It stops when a step changes the sum of squares by less than this.
  double cost_tolerance = 1e-5;
};

// Levenberg-Marquardt, by Ceres's TinySolver. It returns `start` if the solution is not finite.
Eigen::VectorXd Minimise(const LeastSquares& problem, const Eigen::VectorXd& start);

// It must return the same number of residuals for every argument.
using ResidualFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

// The same with numeric derivatives, for a few unknowns of about unit size.
Eigen::VectorXd Minimise(const ResidualFunction& residuals, Eigen::VectorXd start,
                         int most_iterations = 30);

// The same, over a pose.
Pose MinimisePose(const std::function<Eigen::VectorXd(const Pose&)>& residuals, const Pose& start,
                  int most_iterations = 30);

// Robustifies a residual, so that its square is the Cauchy loss. The result equals the residual
// near zero, and grows ever more slowly beyond `scale`.
double Softened(double residual, double scale);

}  // namespace boresight
