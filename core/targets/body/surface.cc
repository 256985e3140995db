#include "core/targets/body/surface.h"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "core/features/range_traits.h"
#include "core/solve/range_summary.h"

namespace boresight::body {

Surface Transform(const Pose& a_from_b, Surface surface) {
  surface.plane = Transform(a_from_b, surface.plane);
  surface.centre = a_from_b * surface.centre;
  return surface;
}

Surface FitSurface(const std::vector<Return>& returns, const Plane& rough,
                   const ScanTraits& traits) {
  Evidence evidence;
  evidence.planes = {rough};
  Vector3 centre = Vector3::Zero();
  for (const Return& sample : returns) {
    evidence.ranges.push_back({sample.ray, sample.range_m});
    centre += sample.Point() / static_cast<double>(returns.size());
  }
  DescribeRanges(returns, traits, evidence);

  const RangeSummary summary = SummariseRanges(evidence, Pose::Identity());
  const Eigen::MatrixX3d jacobian = summary.whitened.leftCols<3>();
  const Matrix3 covariance =
      (jacobian.transpose().lazyProduct(jacobian) + 1e-2 * Matrix3::Identity()).inverse();
  const Vector3 m =
      summary.fitted_planes[0] - covariance * jacobian.transpose().lazyProduct(summary.constant);

  const Plane plane{-m.normalized(), -1 / m.norm()};
  centre -= plane.Distance(centre) * plane.normal;
  const Matrix2 tilts =
      (RotationWithZ(plane.normal).transpose() * covariance * RotationWithZ(plane.normal))
          .topLeftCorner<2, 2>();
  const double worst =
      Eigen::SelfAdjointEigenSolver<Matrix2>().computeDirect(tilts).eigenvalues()[1];
  // The part of a range offset's effect on the residuals that no change of the plane can absorb.
  const Eigen::VectorXd bend =
      summary.whitened.col(3) -
      jacobian * (covariance * jacobian.transpose().lazyProduct(summary.whitened.col(3)));
  const double information = bend.squaredNorm() + 1;
  return {plane,
          centre,
          std::sqrt(centre.dot(covariance * centre)) / m.norm(),
          std::sqrt(worst) / m.norm(),
          -bend.dot(summary.constant) / information,
          1 / std::sqrt(information)};
}

}  // namespace boresight::body
