#pragma once

#include "core/geometry/pose.h"

namespace boresight {

// What is known of a pose's error, Difference(truth, pose). Its mean is not zero because small
// range offsets and focal errors are held at zero, though the data may lean one way.
struct PoseError {
  Vector6 mean = Vector6::Zero();
  Matrix6 covariance = Matrix6::Zero();

  Matrix6 SecondMoment() const { return covariance + mean * mean.transpose(); }
  // The radii that hold the error with 95% confidence.
  double Translation95() const;
  double Rotation95() const;
};

// Radii come from a linearisation, so beyond these they say only that the pose is not fixed.
inline bool IsWorthPrinting(double translation_95_m, double rotation_95_rad) {
  return translation_95_m < 2 && rotation_95_rad < Radians(45);
}

}  // namespace boresight
