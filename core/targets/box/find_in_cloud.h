#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"
#include "core/solve/evidence.h"

namespace boresight::box {

struct CloudQuery {
  int target = 0;
  Vector3 size_m;
  std::optional<Eigen::AlignedBox3d> crop_m = {};  // Rough.
};

// Every thing in a cloud that could be one of the boxes, each way round that it fits. A thing of
// nearly but not quite the size is a doubtful hypothesis. Sensor and shot are the caller's to fill
// in.
std::vector<Hypothesis> FindInCloud(const RangeView& view, const std::vector<CloudQuery>& queries,
                                    double min_noise_m = 0);

}  // namespace boresight::box
