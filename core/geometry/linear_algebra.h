#pragma once

// Eigen's decompositions take several seconds to compile for each size of matrix, in each library
// that uses them. These are compiled once, for every size.

#include <Eigen/Core>
#include <vector>

namespace boresight {

// Solves A X = B by Cholesky's method, in place. A is `size` square and positive definite, and B
// has `columns` columns; both are stored by columns. B becomes X. False if A is not positive
// definite.
bool CholeskySolveInPlace(int size, int columns, double* a, double* b);

// The same for matrices, such as a Gauss-Newton step's normal equations. For those of a fixed size,
// it allocates nothing.
template <typename Square, typename Right>
Right CholeskySolve(Square a, Right b) {
  CholeskySolveInPlace(static_cast<int>(a.rows()), static_cast<int>(b.cols()), a.data(), b.data());
  return b;
}

// These pivot, so the matrix may be only semi-definite.
Eigen::MatrixXd SolveSymmetric(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);
Eigen::MatrixXd InverseSymmetric(const Eigen::MatrixXd& matrix);
double LogDeterminantSymmetric(const Eigen::MatrixXd& matrix);

struct EigenDecomposition {
  Eigen::VectorXd values;   // In rising order.
  Eigen::MatrixXd vectors;  // As columns.
};

EigenDecomposition DecomposeSymmetric(const Eigen::MatrixXd& matrix);

// The same rows and columns of a square matrix.
Eigen::MatrixXd Submatrix(const Eigen::MatrixXd& matrix, const std::vector<int>& indices);
void SetSubmatrix(Eigen::MatrixXd& matrix, const std::vector<int>& indices,
                  const Eigen::MatrixXd& part);

// Of independent values with these standard deviations.
Eigen::MatrixXd DiagonalCovariance(const Eigen::VectorXd& sigmas);

}  // namespace boresight
