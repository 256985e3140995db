#pragma once

#include <vector>

#include "core/sensors/point_cloud.h"

namespace boresight {

// Which line each point of a cloud is in, counted from zero. Negative for none.
struct LineLabels {
  Vector3 axis = Vector3::UnitZ();
  std::vector<int> of_point;
  bool are_rings = false;  // Otherwise they are strips of elevation.
};

// Rings come from the cloud's own field, else from gaps between elevations, else from the order of
// the points. `rays` are the points' directions.
LineLabels LabelLines(const PointCloud& cloud, const std::vector<Eigen::Vector3f>& rays);

}  // namespace boresight
