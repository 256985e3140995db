#include "core/geometry/least_squares.h"

#include <ceres/tiny_solver.h>

#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

// The interface that ceres::TinySolver asks for.
class TinyProblem {
 public:
  using Scalar = double;
  static constexpr int NUM_RESIDUALS = Eigen::Dynamic;   // NOLINT(readability-identifier-naming)
  static constexpr int NUM_PARAMETERS = Eigen::Dynamic;  // NOLINT(readability-identifier-naming)

  TinyProblem(const LeastSquares& problem, Eigen::Index unknowns)
      : problem_(problem), x_(unknowns) {}

  int NumResiduals() const { return static_cast<int>(problem_.residuals); }
  int NumParameters() const { return static_cast<int>(x_.size()); }

  bool operator()(const double* parameters, double* residuals, double* jacobian) const {
    std::copy_n(parameters, x_.size(), x_.data());
    LeastSquares::Jacobian rows(jacobian, problem_.residuals, x_.size());
    if (jacobian != nullptr) std::fill_n(jacobian, rows.size(), 0.0);
    problem_.evaluate(x_, residuals, jacobian != nullptr ? &rows : nullptr);
    return true;
  }

 private:
  const LeastSquares& problem_;
  mutable Eigen::VectorXd x_;  // Spares an allocation in each call.
};

}  // namespace

Eigen::VectorXd Minimise(const LeastSquares& problem, const Eigen::VectorXd& start) {
  if (problem.residuals == 0) return start;
  ceres::TinySolver<TinyProblem> solver;
  solver.options.max_num_iterations = problem.most_iterations + 1;
  solver.options.function_tolerance = problem.cost_tolerance;
  solver.options.initial_trust_region_radius = 1e6;
  Eigen::VectorXd solved = start;
  solver.Solve(TinyProblem(problem, start.size()), &solved);
  return solved.allFinite() ? solved : start;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is released.
Eigen::VectorXd Minimise(const ResidualFunction& residuals, Eigen::VectorXd start,
                         int most_iterations) {
  const auto evaluate = [&](const Eigen::VectorXd& x, double* out,
                            LeastSquares::Jacobian* jacobian) {
    constexpr double kStep = 1e-7;
    const Eigen::VectorXd here = residuals(x);
    std::copy(here.begin(), here.end(), out);
    for (Eigen::Index k = 0; jacobian != nullptr && k < x.size(); ++k)
      jacobian->col(k) = (residuals(x + kStep * Eigen::VectorXd::Unit(x.size(), k)) - here) / kStep;
  };
  return Minimise({residuals(start).size(), evaluate, most_iterations}, start);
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
