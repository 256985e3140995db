#include "core/features/flat_ranges.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"

namespace boresight {

// The unknown is m, where the plane is m·p = 1, so that a unit ray u meets it at range 1 / (m·u).
// Each round estimates the noise afresh, and fits with Tukey's weights at that noise.
RangeFit FitRanges(const std::vector<Return>& returns, const Plane& rough) {
  Vector3 m = rough.normal / rough.offset_m;
  double sigma_m = 0;
  std::vector<double> errors_m(returns.size());
  std::vector<double> roots(returns.size());
  const auto evaluate = [&](const Vector3& x, double* residuals, LeastSquares::Jacobian* jacobian) {
    for (Eigen::Index i = 0; i < std::ssize(returns); ++i) {
      const double range_m = roots[i] > 0 ? 1 / x.dot(returns[i].ray) : 0;
      residuals[i] = roots[i] * (returns[i].range_m - range_m);
      if (jacobian) jacobian->block<1, 3>(i, 0) = roots[i] * Square(range_m) * returns[i].ray;
    }
  };
  for (int round = 0; round < 4 && !returns.empty(); ++round) {
    for (size_t i = 0; i < returns.size(); ++i)
      errors_m[i] = returns[i].range_m - 1 / m.dot(returns[i].ray);
    sigma_m = std::max(RobustSigma(errors_m), 1e-4);
    for (size_t i = 0; i < returns.size(); ++i)
      roots[i] = std::sqrt(TukeyWeight(errors_m[i], 6 * sigma_m)) / sigma_m;
    m = Minimise({std::ssize(returns), evaluate, 1, HUGE_VAL}, m);
  }
  return {{-m.normalized(), -1 / m.norm()}, sigma_m};
}

Pose SnapToPlane(const Plane& plane, const Pose& pose) {
  const Vector3 z = pose.linear().col(2);
  const Vector3 normal = std::copysign(1, z.dot(plane.normal)) * plane.normal;
  const Vector3 axis = z.cross(normal);
  const Matrix3 turn =
      RotationFromVector(axis.normalized() * std::atan2(axis.norm(), z.dot(normal)));
  return MakePose(turn * pose.linear(),
                  pose.translation() - plane.Distance(pose.translation()) * plane.normal);
}

}  // namespace boresight
