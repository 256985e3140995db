#include "core/geometry/plane.h"

#include <Eigen/Eigenvalues>

#include "core/geometry/scatter.h"

namespace boresight {

Plane Transform(const Pose& a_from_b, const Plane& plane) {
  const Vector3 normal = a_from_b.linear() * plane.normal;
  return {normal, plane.offset_m + normal.dot(a_from_b.translation())};
}

PlaneFit FitPlane(std::span<const Vector3> points) {
  const auto count = static_cast<double>(points.size());
  Vector3 centroid = Vector3::Zero();
  for (const Vector3& point : points) centroid += point;
  centroid /= std::max(count, 1.0);
  ScatterSum scatter;
  for (const Vector3& point : points) scatter.AddOffset(point, centroid);

  Eigen::SelfAdjointEigenSolver<Matrix3> axes;
  axes.computeDirect(scatter.AsMatrix() / count);
  Vector3 normal = axes.eigenvectors().col(0);
  if (normal.dot(centroid) > 0) normal = -normal;
  return {{normal, normal.dot(centroid)}, centroid, axes.eigenvalues().cwiseMax(0).cwiseSqrt()};
}

}  // namespace boresight
