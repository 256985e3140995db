#include "core/geometry/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace boresight {

bool CholeskySolveInPlace(int size, int columns, double* a, double* b) {
  Eigen::Map<Eigen::MatrixXd> matrix(a, size, size);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(matrix);
  if (columns == 1) {
    factor.solveInPlace(Eigen::Map<Eigen::VectorXd>(b, size));  // Much quicker for a small system.
  } else {
    factor.solveInPlace(Eigen::Map<Eigen::MatrixXd>(b, size, columns));
  }
  return factor.info() == Eigen::Success;
}

Eigen::MatrixXd SolveSymmetric(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.ldlt().solve(b);
}

Eigen::MatrixXd InverseSymmetric(const Eigen::MatrixXd& matrix) {
  return SolveSymmetric(matrix, Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

double LogDeterminantSymmetric(const Eigen::MatrixXd& matrix) {
  const Eigen::LDLT<Eigen::MatrixXd> factor(matrix);
  double sum = 0;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) sum += std::log(factor.matrixLDLT()(i, i));
  return sum;
}

EigenDecomposition DecomposeSymmetric(const Eigen::MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigen::MatrixXd Submatrix(const Eigen::MatrixXd& matrix, const std::vector<int>& indices) {
  return matrix(indices, indices);
}

void SetSubmatrix(Eigen::MatrixXd& matrix, const std::vector<int>& indices,
                  const Eigen::MatrixXd& part) {
  matrix(indices, indices) = part;
}

Eigen::MatrixXd DiagonalCovariance(const Eigen::VectorXd& sigmas) {
  return sigmas.cwiseAbs2().asDiagonal();
}

}  // namespace boresight
