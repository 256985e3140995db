#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

namespace ceres {
struct CRSMatrix;
}

namespace boresight {

struct Covariance {
  Eigen::MatrixXd shared;         // Of the shared columns, with the poses marginalised.
  std::vector<double> leverages;  // The hat matrix's diagonal: one for each row, from 0 to 1.
  // `reduced` has a column for each row of the Jacobian: its shared part, less what its pose can
  // absorb. `information` is the sum of their outer products, which is the Schur complement.
  Eigen::MatrixXd reduced = {};
  Eigen::MatrixXd information = {};
};

// The covariance from a whitened Jacobian whose columns after `shared_columns` are poses of six
// parameters each. No row may touch two poses. They are eliminated one by one, so the time is
// linear in their number. Returns nothing on a numerical failure.
//
// ceres::Covariance is not used, because it gives up when an axis is unobservable, which is just
// when the verdict needs it. Here such an axis gets a huge variance.
std::optional<Covariance> ComputeCovariance(const ceres::CRSMatrix& jacobian, int shared_columns);

struct WithoutRows {
  Eigen::VectorXd step;  // Of the shared columns.
  Eigen::MatrixXd covariance;
};

// The effect of removing some rows, as one Gauss-Newton step from the optimum. `rows` must include
// every row of each pose that they touch.
WithoutRows LeaveOut(const Covariance& all, const std::vector<double>& residuals,
                     const std::vector<int>& rows);

}  // namespace boresight
