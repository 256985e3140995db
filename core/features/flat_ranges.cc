#include "core/features/flat_ranges.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/scatter.h"
#include "core/geometry/statistics.h"

namespace boresight {

// Gauss-Newton on m, where the plane is m·p = 1, so that a unit ray u meets it at range 1 / (m·u).
[[gnu::flatten]] RangeFit FitRanges(const std::vector<Return>& returns, const Plane& rough) {
  Vector3 m = rough.normal / rough.offset_m;
  double sigma_m = 0;
  std::vector<double> residuals(returns.size());
  for (int iteration = 0; iteration < 4 && !returns.empty(); ++iteration) {
    for (size_t i = 0; i < returns.size(); ++i)
      residuals[i] = returns[i].range_m - 1 / m.dot(returns[i].ray);
    sigma_m = std::max(RobustSigma(residuals), 1e-4);
    ScatterSum scatter;
    Vector3 gradient = Vector3::Zero();
    for (size_t i = 0; i < returns.size(); ++i) {
      const double weight = TukeyWeight(residuals[i], 6 * sigma_m);
      if (!(weight > 0)) continue;
      // The Jacobian is the ray times this.
      const double slope = Square(returns[i].range_m - residuals[i]);
      const Vector3& ray = returns[i].ray;
      scatter.Add(ray.x(), ray.y(), ray.z(), weight * Square(slope));
      gradient += weight * residuals[i] * slope * ray;
    }
    Matrix3 normal = scatter.AsMatrix();
    normal.diagonal().array() += 1e-9 * normal.trace() + 1e-12;
    m -= CholeskySolve(normal, gradient);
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
