#include "core/solve/pose_error.h"

#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

// Satterthwaite: the squared length of a Gaussian vector is close to a scaled chi-squared.
double Radius95(const Vector3& mean, const Matrix3& covariance) {
  const double expected = covariance.trace() + mean.squaredNorm();
  const double variance = 2 * covariance.squaredNorm() + 4 * mean.dot(covariance * mean);
  if (variance <= 0) return std::sqrt(expected);
  const double degrees_of_freedom = 2 * Square(expected) / variance;
  return std::sqrt(expected * ChiSquaredLimit(degrees_of_freedom, 1.645) / degrees_of_freedom);
}

}  // namespace

double PoseError::Translation95() const {
  return Radius95(mean.head<3>(), covariance.topLeftCorner<3, 3>());
}
double PoseError::Rotation95() const {
  return Radius95(mean.tail<3>(), covariance.bottomRightCorner<3, 3>());
}

}  // namespace boresight
