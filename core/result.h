#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/pose.h"
#include "core/sensors/intrinsics.h"
#include "core/solve/finding.h"

namespace boresight {

enum class Verdict { kPass, kReview, kFail };

struct SensorResult {
  std::string name;
  Pose reference_from_sensor = Pose::Identity();
  // Over Difference(truth, reference_from_sensor). Zero for the reference.
  Matrix6 covariance = Matrix6::Zero();
  // The error stays within these with 95% confidence. The verdict holds them to the tolerance.
  double translation_95_m = 0;
  double rotation_95_rad = 0;

  // Cameras only. The matrix maps the reference frame to undistorted pixels.
  std::optional<Intrinsics> intrinsics;
  std::optional<Eigen::Matrix<double, 3, 4>> projection_matrix;
  std::optional<double> residual_px;  // RMS.

  // Range sensors only.
  std::optional<double> residual_m;  // RMS, along the rays.
};

// A file that shows the result, such as an overlay.
struct Artifact {
  std::string name;  // Unique in its job; only letters, digits, '-', '_' and '.'.
  std::string media_type;
  std::string caption;
  std::string sensor;  // Empty when it concerns no single sensor.
  int shot = 0;        // Counted from 1; zero when it concerns no single shot.
  std::string bytes;
};

struct Result {
  Verdict verdict = Verdict::kFail;
  std::string reference;
  std::vector<SensorResult> sensors;  // Those that were solved, the reference among them.
  std::vector<Finding> findings;
  std::vector<Artifact> artifacts;  // A failed job has them too.
};

}  // namespace boresight
