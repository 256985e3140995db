#include "core/geometry/least_squares.h"

#include <ceres/tiny_solver.h>

#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

// The interface that ceres::TinySolver asks for.
class Differenced {
 public:
  using Scalar = double;
  static constexpr int NUM_RESIDUALS = Eigen::Dynamic;   // NOLINT(readability-identifier-naming)
  static constexpr int NUM_PARAMETERS = Eigen::Dynamic;  // NOLINT(readability-identifier-naming)

  Differenced(const ResidualFunction& function, const Eigen::VectorXd& start)
      : function_(function), rows_(function(start).size()), columns_(start.size()) {}

  int NumResiduals() const { return static_cast<int>(rows_); }
  int NumParameters() const { return static_cast<int>(columns_); }

  bool operator()(const double* parameters, double* residuals, double* jacobian) const {
    constexpr double kStep = 1e-7;
    const Eigen::VectorXd x = Eigen::Map<const Eigen::VectorXd>(parameters, columns_);
    const Eigen::VectorXd here = function_(x);
    std::copy(here.begin(), here.end(), residuals);
    for (Eigen::Index k = 0; jacobian != nullptr && k < columns_; ++k) {
      const Eigen::VectorXd column =
          (function_(x + kStep * Eigen::VectorXd::Unit(columns_, k)) - here) / kStep;
      std::copy(column.begin(), column.end(), jacobian + k * rows_);
    }
    return true;
  }

 private:
  const ResidualFunction& function_;
  Eigen::Index rows_;
  Eigen::Index columns_;
};

}  // namespace

Eigen::VectorXd Minimise(const ResidualFunction& residuals, Eigen::VectorXd start,
                         int most_iterations) {
  const Differenced function(residuals, start);
  if (function.NumResiduals() == 0) return start;
  ceres::TinySolver<Differenced> solver;
  solver.options.max_num_iterations = most_iterations + 1;
  solver.options.function_tolerance = 1e-5;
  solver.options.initial_trust_region_radius = 1e6;
  Eigen::VectorXd solved = start;
  solver.Solve(function, &solved);
  return solved.allFinite() ? solved : start;
}

Pose MinimisePose(const std::function<Eigen::VectorXd(const Pose&)>& residuals, const Pose& start,
                  int most_iterations) {
  const auto moved = [&](const Eigen::VectorXd& delta) { return residuals(Perturb(start, delta)); };
  return Perturb(start, Minimise(moved, Vector6::Zero(), most_iterations));
}

double Softened(double residual, double scale) {
  return std::copysign(scale * std::sqrt(std::log1p(Square(residual / scale))), residual);
}

}  // namespace boresight
