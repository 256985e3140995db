#pragma once

#include <optional>
#include <vector>

#include "core/solve/pose_error.h"
#include "core/solve/priors.h"
#include "core/solve/problem.h"

namespace boresight {

struct SensorEstimate {
  PoseError error;
  // RMS, at the first poses and at the last: pixels for a camera, metres for a range sensor.
  double residual_before = 0;
  double residual_after = 0;
  double angle_noise = 0;    // The largest among its observations.
  double range_noise_m = 0;  // Pooled over its observations.
  int observations = 0;
  std::vector<WithoutShot> without_shots = {};
};

struct Estimate {
  Parameters model;
  bool converged = false;
  std::vector<std::optional<SensorEstimate>> sensors;  // None for one that nothing ties in.
  // Parameters::departures as the data have them with none held, and their standard deviations.
  Eigen::VectorXd departures;
  Eigen::VectorXd departure_sigmas;
  Rejections rejections;
  Rejections suspicions;  // The rejections among them. The poses do not allow for the others.
  std::vector<int> unchecked_targets;  // Whose size the data cannot confirm.
  std::vector<View> views;             // Those that the poses rest on.
  std::vector<View> outliers;          // Left out, since they alone disagree with the rest.
  std::vector<View> disputed;          // Kept: they disagree, and nothing says which is wrong.
  // The observations of `views`, as they were finally weighed; their Adjustment::information; and
  // the priors on the departures that, with it, give the sensors' covariances before any widening.
  std::vector<Observation> observations = {};
  Eigen::MatrixXd information = {};
  Eigen::VectorXd prior_sigmas = {};
};

// Adjusts all sensors and targets together, and works out how far to trust the result.
// With no observations, only the reference has a pose.
Estimate EstimatePoses(const Rig& rig, const Problem& problem);

// One joint adjustment from the first poses, with these priors on the departures, and no checks.
Adjustment AdjustProblem(const Rig& rig, const Problem& problem, const Eigen::VectorXd& sigmas);

}  // namespace boresight
