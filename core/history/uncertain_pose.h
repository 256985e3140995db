#pragma once

#include <map>
#include <string>

#include "core/geometry/pose.h"

namespace boresight {

struct UncertainPose {
  Pose pose = Pose::Identity();
  Matrix6 covariance = Matrix6::Zero();  // Over Difference(truth, pose).

  UncertainPose Inverse() const;
};

// For poses whose errors are independent.
UncertainPose operator*(const UncertainPose& a_from_b, const UncertainPose& b_from_c);

// A calibration's reference_from_sensor, by the sensors' names.
using Mountings = std::map<std::string, UncertainPose>;

// a_from_b. A calibration does not keep how two sensors' errors are correlated. What they have in
// common is the reference's, which cancels here, so taking them as independent errs on the safe
// side.
UncertainPose Between(const Mountings& mountings, const std::string& a, const std::string& b);

// The Mahalanobis length of a difference between poses.
double InSigmas(const Vector6& difference, const Matrix6& covariance);

}  // namespace boresight
