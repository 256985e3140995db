#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"
#include "core/solve/evidence.h"

namespace boresight::box {

struct CloudQuery {
  int target = 0;
  Vector3 size_m;
  std::optional<Eigen::AlignedBox3d> crop_m = {};  // It need only be rough.
};

// Detects every object in a cloud that could be one of the boxes, with a hypothesis for each
// orientation that fits. Hypotheses of nearly but not quite the stated size are marked as doubtful.
// The caller fills in the sensor and the shot.
std::vector<Hypothesis> FindInCloud(const RangeView& view, const std::vector<CloudQuery>& queries,
                                    double min_noise_m = 0);

}  // namespace boresight::box
