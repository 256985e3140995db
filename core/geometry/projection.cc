#include "core/geometry/projection.h"

#include <cmath>
#include <vector>

#include "core/geometry/least_squares.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/plane.h"

namespace boresight {
namespace {

// Hartley's conditioning: points and pixels about their centroids, at about unit distance.
struct Conditioned {
  explicit Conditioned(std::span<const Correspondence> given) {
    const auto count = static_cast<double>(given.size());
    Correspondence mean{Vector3::Zero(), Vector2::Zero()};
    for (const auto& [point, pixel] : given) {
      mean.point += point / count;
      mean.pixel += pixel / count;
    }
    double reach = 0;
    for (const auto& [point, pixel] : given) {
      reach += (point - mean.point).norm() / count;
      unit_px += (pixel - mean.pixel).norm() / count;
    }
    from_points = (Eigen::Scaling(1 / reach) * Eigen::Translation3d(-mean.point)).matrix();
    to_pixels = (Eigen::Translation2d(mean.pixel) * Eigen::Scaling(unit_px)).matrix();
    for (const auto& [point, pixel] : given)
      pairs.push_back({(point - mean.point) / reach, (pixel - mean.pixel) / unit_px});
  }

  std::vector<Correspondence> pairs;
  Eigen::Matrix4d from_points;
  Matrix3 to_pixels;
  double unit_px = 0;
};

ProjectionMatrix FromRows(const Eigen::VectorXd& entries) {
  return entries.reshaped<Eigen::RowMajor>(3, 4);
}

}  // namespace

std::optional<ProjectionMatrix> SolveProjection(std::span<const Correspondence> pairs, int rounds) {
  if (pairs.size() < 6) return std::nullopt;
  std::vector<Vector3> points;
  for (const Correspondence& pair : pairs) points.push_back(pair.point);
  const Vector3 spread = FitPlane(points).spread_m;
  if (!(spread[0] > 0.02 * spread[2])) return std::nullopt;

  const Conditioned data(pairs);
  ProjectionMatrix matrix = ProjectionMatrix::Zero();
  matrix(2, 3) = 1;
  for (int round = 0; round < rounds; ++round) {
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(12, 12);
    for (const auto& [point, pixel] : data.pairs) {
      const Eigen::RowVector4d p = point.homogeneous() / matrix.row(2).dot(point.homogeneous());
      Eigen::Matrix<double, 2, 12> rows;
      rows << p, 0 * p, -pixel.x() * p, 0 * p, p, -pixel.y() * p;
      normal += rows.transpose().lazyProduct(rows);
    }
    matrix = FromRows(DecomposeSymmetric(normal).vectors.col(0));
  }
  matrix = data.to_pixels * matrix * data.from_points;
  if (!matrix.allFinite()) return std::nullopt;
  return matrix;
}

ProjectionMatrix RefineProjection(const ProjectionMatrix& start,
                                  std::span<const Correspondence> pairs) {
  const Conditioned data(pairs);
  const auto residuals = [&](const Eigen::VectorXd& entries) {
    const ProjectionMatrix matrix = FromRows(entries);
    Eigen::VectorXd errors(2 * pairs.size() + 1);
    Eigen::Index row = 0;
    for (const auto& [point, pixel] : data.pairs) {
      errors.segment<2>(row) =
          data.unit_px * ((matrix * point.homogeneous()).hnormalized() - pixel);
      row += 2;
    }
    errors[row] = entries.norm() - 1;  // Fixes the matrix's arbitrary scale.
    return errors;
  };
  const ProjectionMatrix conditioned =
      data.to_pixels.inverse() * start * data.from_points.inverse();
  return data.to_pixels *
         FromRows(Minimise(residuals, conditioned.normalized().reshaped<Eigen::RowMajor>())) *
         data.from_points;
}

// An RQ decomposition, by Gram-Schmidt from the last row up.
Factors FactorProjection(const ProjectionMatrix& matrix) {
  const ProjectionMatrix scaled =
      matrix / std::copysign(matrix.row(2).head<3>().norm(), matrix.leftCols<3>().determinant());
  Matrix3 rotation;
  rotation.row(2) = scaled.row(2).head<3>();
  rotation.row(0) = scaled.row(1).head<3>().cross(rotation.row(2)).normalized();
  rotation.row(1) = rotation.row(2).cross(rotation.row(0));
  const Matrix3 intrinsics = scaled.leftCols<3>() * rotation.transpose();
  return {intrinsics, MakePose(rotation, intrinsics.inverse() * scaled.col(3))};
}

}  // namespace boresight
