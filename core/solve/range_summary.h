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
// `whitened * x + constant`, plus the terms of the errors that it shares with other views.
struct RangeSummary {
  std::vector<Vector3> fitted_planes;  // Each m0.
  Eigen::MatrixXd whitened;
  Eigen::VectorXd constant;
  double noise_m = 0;  // Of one range.

  // The residuals' derivatives by kDarkRangeWalkM, and by these values of kRingOffsetsM.
  Eigen::VectorXd per_walk = {};
  Eigen::MatrixXd per_ring = {};
  std::vector<int> rings = {};
  // So many of the first residuals do not depend on the planes. They only measure the sensor, and
  // say nothing of how well this view agrees with the others.
  Eigen::Index sensor_rows = 0;

  // What is left of each scan line's error once the planes are fitted, by RangeOnPlane::line.
  struct Line {
    double offset_m = 0;
    double variance = 0;  // What the noise of its points alone gives that offset.
  };
  std::vector<Line> lines = {};

  void WidenNoise(double factor);  // Of the variance of the other residuals.
};

// Which of a view's errors are the sensor's own, and the same in its other views.
struct SharedErrors {
  bool dark_range_walk = false;
  std::vector<int> ring_of_line = {};  // An index into kRingOffsetsM; negative for none.
  double ring_share = 0;               // Of the variance of such a line's error.
};

// Weights the ranges by the noise estimated from their residuals, with a Huber loss. Errors that a
// whole scan line or face shares are marginalised, and any spatial pattern left in the residuals
// inflates the noise.
RangeSummary SummariseRanges(const Evidence& evidence, const Pose& sensor_from_target,
                             const SharedErrors& of_sensor = {});

// Each measured range minus the range that its plane predicts.
std::vector<double> RangeResiduals(const Evidence& evidence, const Pose& sensor_from_target);

}  // namespace boresight
