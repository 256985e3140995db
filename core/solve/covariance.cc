#include "core/solve/covariance.h"

#include <ceres/crs_matrix.h>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/pose.h"

namespace boresight {
namespace {

constexpr double kLeastInformation = 1e-2;  // A very weak prior, of 10 m or 10 radians.

struct Row {
  Eigen::VectorXd shared;
  int pose = -1;
  Vector6 own = Vector6::Zero();
};

Row ReadRow(const ceres::CRSMatrix& jacobian, int index, int shared_columns) {
  Row row{Eigen::VectorXd::Zero(shared_columns)};
  for (int i = jacobian.rows[index]; i < jacobian.rows[index + 1]; ++i) {
    const int column = jacobian.cols[i] - shared_columns;
    if (column < 0) {
      row.shared[jacobian.cols[i]] = jacobian.values[i];
    } else {
      row.pose = column / 6;
      row.own[column % 6] = jacobian.values[i];
    }
  }
  return row;
}

}  // namespace

std::optional<Covariance> ComputeCovariance(const ceres::CRSMatrix& jacobian, int shared_columns) {
  const size_t poses = (jacobian.num_cols - shared_columns) / 6;
  std::vector<Matrix6> blocks(poses, kLeastInformation * Matrix6::Identity());
  std::vector<Eigen::MatrixXd> couplings(poses, Eigen::MatrixXd::Zero(6, shared_columns));
  std::vector<Row> rows;
  for (int i = 0; i < jacobian.num_rows; ++i) {
    const Row& row = rows.emplace_back(ReadRow(jacobian, i, shared_columns));
    if (row.pose < 0) continue;
    blocks[row.pose] += row.own * row.own.transpose();
    couplings[row.pose].noalias() += row.own * row.shared.transpose();
  }
  for (Matrix6& block : blocks) block = CholeskySolve(block, Matrix6(Matrix6::Identity()));

  // Each row, less what its pose can absorb. Their outer products sum to the Schur complement.
  Covariance covariance;
  Eigen::MatrixXd& reduced = covariance.reduced;
  reduced.resize(shared_columns, jacobian.num_rows);
  for (int i = 0; i < jacobian.num_rows; ++i) {
    const Row& row = rows[i];
    const Vector6 gain = row.pose < 0 ? row.own : blocks[row.pose] * row.own;
    reduced.col(i) = row.shared;
    if (row.pose >= 0) reduced.col(i) -= couplings[row.pose].transpose().lazyProduct(gain);
    covariance.leverages.push_back(gain.dot(row.own));
  }
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(shared_columns, shared_columns);
  covariance.information = reduced * reduced.transpose() + kLeastInformation * identity;
  Eigen::MatrixXd factor = covariance.information;
  covariance.shared = identity;
  if (!CholeskySolveInPlace(shared_columns, shared_columns, factor.data(),
                            covariance.shared.data()) ||
      !covariance.shared.allFinite())
    return std::nullopt;

  const Eigen::MatrixXd weighted = covariance.shared * reduced;
  for (int i = 0; i < jacobian.num_rows; ++i)
    covariance.leverages[i] += reduced.col(i).dot(weighted.col(i));
  return covariance;
}

WithoutRows LeaveOut(const Covariance& all, const std::vector<double>& residuals,
                     const std::vector<int>& rows) {
  Eigen::MatrixXd information = all.information;
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(information.rows());
  for (const int row : rows) {
    information.noalias() -= all.reduced.col(row) * all.reduced.col(row).transpose();
    gradient += residuals[row] * all.reduced.col(row);
  }
  const Eigen::MatrixXd covariance = InverseSymmetric(information);
  return {covariance * gradient, covariance};
}

}  // namespace boresight
