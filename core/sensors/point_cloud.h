#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// A range sensor's returns, in its own frame.
struct PointCloud {
  std::vector<Vector3> points;
  std::vector<int> rings;  // One for each point, or empty.
  int64_t dropped = 0;     // Missing returns, which are not among the points.
  // Where the file says that the rays start, in the points' frame.
  Vector3 viewpoint_m = Vector3::Zero();
  // Each is one for each point, or empty. Intensities are on the sensor's own scale, and times
  // count from the frame's earliest return.
  std::vector<float> intensities = {};
  std::vector<float> times_s = {};
  // Whether the file says that the sensor's axes are not those of the points' frame.
  bool viewpoint_is_turned = false;

  // Drops and counts a missing return: NaN, infinite, FLT_MAX or (0, 0, 0).
  void Add(const Vector3& point, std::optional<double> ring = std::nullopt);

  // Adds another frame of the same scene. Rings, intensities and times are kept if every frame that
  // has points has them. Each frame's times keep their own zero.
  void Merge(const PointCloud& frame);
};

}  // namespace boresight
