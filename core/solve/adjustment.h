#pragma once

#include <map>
#include <vector>

#include "core/solve/parameters.h"

namespace boresight {

struct AdjustOptions {
  std::vector<int> fixed_sensors;
  bool fix_placements = false;  // And the targets' sizes.
  // For each of Parameters::departures, the standard deviation of its prior about zero; zero holds
  // it.
  Eigen::VectorXd departure_sigmas;
  bool leave_shots_out = false;
  bool only_analyse = false;  // Move nothing.
  bool rough = false;         // Stop sooner, where only a start or the misfits are wanted.
};

// A sum of squared, whitened residuals, and what that sum should be.
struct ChiSquared {
  double chi_squared = 0;
  double degrees_of_freedom = 0;
  double plain_chi_squared = 0;  // With no robust loss, and at full weight.

  ChiSquared operator+(const ChiSquared& other) const {
    return {chi_squared + other.chi_squared, degrees_of_freedom + other.degrees_of_freedom,
            plain_chi_squared + other.plain_chi_squared};
  }
};

// What a sensor's pose would be without one shot, to first order.
struct WithoutShot {
  int shot = 0;
  Vector6 shift;
  Matrix6 covariance;
};

struct Adjustment {
  Parameters model;
  bool converged = false;
  // Over Difference(truth, pose). An axis that the data leave open gets a huge variance.
  std::vector<Matrix6> sensor_covariances;
  Eigen::MatrixXd departure_covariance;       // The prior's, for a departure that nothing observes.
  std::vector<ChiSquared> range_chi_squared;  // One for each observation.
  std::vector<ChiSquared> angle_chi_squared;  // Likewise, of its edges, points and spots.
  // If asked for: by sensor, for each shot that the sensor can do without.
  std::map<int, std::vector<WithoutShot>> without_shots = {};
  // Likewise, a column for each shot: how far each departure moves, and its variance then.
  Eigen::MatrixXd departure_shifts = {};
  Eigen::MatrixXd departure_variances = {};
  // What the observations alone say, with the placements marginalised: over Difference(truth, pose)
  // of each sensor in turn, and then the departures. What is held has zeros.
  Eigen::MatrixXd information = {};
};

// Minimises every observation's residuals together, under a Huber loss, starting from `model`.
Adjustment Adjust(const Parameters& model, const std::vector<const Observation*>& observations,
                  const AdjustOptions& options);

// An observation's plain residuals: its returns' distances from their planes, and its edges, points
// and spots in the sensor's unit. A spot is taken at its measured range.
struct Residuals {
  std::vector<double> distances_m;
  std::vector<double> angles;
};

Residuals Evaluate(const Parameters& model, const Observation& observation);

}  // namespace boresight
