#include "core/geometry/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <limits>

#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

// Eigen's general routines spend longer in choosing how to treat so small a system than this does
// in solving it. It reads the lower triangle, and leaves b as it was if it fails.
template <int Size>
bool SolveSmall(const double* a, double* b) {
  // A = L D L', where L has a unit diagonal.
  Eigen::Matrix<double, Size, Size> factor = Eigen::Matrix<double, Size, Size>::Map(a);
  Eigen::Vector<double, Size> x = Eigen::Vector<double, Size>::Map(b);
#pragma GCC unroll 8
  for (int j = 0; j < Size; ++j) {
    if (!(factor(j, j) > 0)) return false;
    const double inverse = 1 / factor(j, j);
#pragma GCC unroll 8
    for (int k = j + 1; k < Size; ++k) {
      const double share = factor(k, j) * inverse;
#pragma GCC unroll 8
      for (int i = k; i < Size; ++i) factor(i, k) -= share * factor(i, j);
      x[k] -= share * x[j];
      factor(k, j) = share;
    }
    x[j] *= inverse;
  }
#pragma GCC unroll 8
  for (int j = Size - 1; j >= 0; --j) {
#pragma GCC unroll 8
    for (int k = j + 1; k < Size; ++k) x[j] -= factor(k, j) * x[k];
    b[j] = x[j];
  }
  return true;
}

// The sweep operator (Goodnight 1979) on the lower triangle, which becomes that of minus the
// inverse. It takes under half the operations of solving for an identity matrix. It does not pivot,
// and gives up at a column that the earlier ones nearly explain.
BORESIGHT_WIDE_LOOPS bool Sweep(Eigen::MatrixXd& matrix) {
  constexpr double kLeastPivotShare = 1e-9;
  const Eigen::Index size = matrix.rows();
  const Eigen::VectorXd diagonal = matrix.diagonal();
  Eigen::VectorXd swept(size);
  for (Eigen::Index k = 0; k < size; ++k) {
    const double pivot = matrix(k, k);
    if (!(diagonal[k] > 0 && pivot > kLeastPivotShare * diagonal[k])) return false;
    swept << matrix.row(k).head(k).transpose(), matrix.col(k).tail(size - k);
    const double* from = swept.data();
    for (Eigen::Index j = 0; j < size; ++j) {
      const double share = from[j] / pivot;
      if (share == 0) continue;
      double* column = &matrix(0, j);
#pragma omp simd
      for (Eigen::Index i = j; i < size; ++i) column[i] -= share * from[i];
    }
    matrix.row(k).head(k) = swept.head(k) / pivot;
    matrix.col(k).tail(size - k) = swept.tail(size - k) / pivot;
    matrix(k, k) = -1 / pivot;
  }
  return true;
}

}  // namespace

bool CholeskySolveInPlace(int size, int columns, double* a, double* b) {
  if (columns == 1 && ((size == 3 && SolveSmall<3>(a, b)) || (size == 6 && SolveSmall<6>(a, b))))
    return true;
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
  // Most priors are like this.
  if (matrix.isDiagonal(0) &&
      (matrix.diagonal().array() > std::numeric_limits<double>::min()).all())
    return matrix.diagonal().cwiseInverse().asDiagonal();
  constexpr Eigen::Index kMostInCache = 400;
  if (matrix.rows() <= kMostInCache) {
    Eigen::MatrixXd swept = matrix;
    if (Sweep(swept)) return -Eigen::MatrixXd(swept.selfadjointView<Eigen::Lower>());
  }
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
