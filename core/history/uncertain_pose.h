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

// Returns a_from_b. A calibration does not store the correlation between two sensors' errors. Their
// common part is the reference's error, which cancels here, so treating them as independent is
// conservative.
UncertainPose Between(const Mountings& mountings, const std::string& a, const std::string& b);

// The Mahalanobis length of a difference between poses.
double InSigmas(const Vector6& difference, const Matrix6& covariance);

}  // namespace boresight
