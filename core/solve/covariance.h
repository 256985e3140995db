#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

namespace ceres {
struct CRSMatrix;
}

namespace boresight {

struct Covariance {
  Eigen::MatrixXd shared;         // Of the first columns, with the rest marginalised.
  std::vector<double> leverages;  // Of each row: how far the fit follows it, from 0 to 1.
  // A column for each row, less what its pose can absorb, and the sum of their outer products.
  Eigen::MatrixXd reduced = {};
  Eigen::MatrixXd information = {};
};

// For a whitened Jacobian whose columns after `shared_columns` are poses of six, of which no row
// touches two. They are eliminated one by one, so that time grows linearly with them.
//
// ceres::Covariance is not used: it gives up when an axis is unobservable, which is just when the
// verdict needs it. Here such an axis gets a huge variance. Nothing if the numbers break down.
std::optional<Covariance> ComputeCovariance(const ceres::CRSMatrix& jacobian, int shared_columns);

struct WithoutRows {
  Eigen::VectorXd step;  // Of the shared columns.
  Eigen::MatrixXd covariance;
};

// One Gauss-Newton step from the optimum to that without some rows, which must be all the rows of
// the poses that they touch.
WithoutRows LeaveOut(const Covariance& all, const std::vector<double>& residuals,
                     const std::vector<int>& rows);

}  // namespace boresight
