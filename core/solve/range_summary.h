#pragma once

#include "core/solve/evidence.h"

namespace boresight {

// Thousands of ranges, reduced once to a few residuals that carry the same information.
//
// Write a plane in the sensor's frame as m·p = 1, so that a ray u meets it at 1 / (m·u). With r0
// that range for the fitted m0, and b the sensor's range offset, a measured range r leaves
//
//   (r - r0) + r0² u·(m - m0) - b - b² / r0,
//
// which is linear in x = (m - m0 of each plane, b, b²). The summary's residuals are
// `whitened * x + constant`.
struct RangeSummary {
  std::vector<Vector3> fitted_planes;  // Each m0.
  Eigen::MatrixXd whitened;
  Eigen::VectorXd constant;
  double noise_m = 0;  // Of one range.
};

// Weights the ranges by the noise estimated from their residuals, with a Huber loss. Errors that a
// whole scan line or face shares are marginalised, and any spatial pattern left in the residuals
// inflates the noise.
RangeSummary SummariseRanges(const Evidence& evidence, const Pose& sensor_from_target);

// Each measured range minus the range that its plane predicts.
std::vector<double> RangeResiduals(const Evidence& evidence, const Pose& sensor_from_target);

}  // namespace boresight
