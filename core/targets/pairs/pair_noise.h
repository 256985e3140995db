#pragma once

#include <vector>

#include "core/features/resection.h"

namespace boresight::pairs {

struct WeighedPairs {
  std::vector<SpotOnBeam> spots;  // The inliers.
  std::vector<size_t> gross;      // The indices of the outliers.
};

// A pair's error comes from its pixel or from its range, and a range error moves a near point
// further in the image than a far one. This estimates both noise levels by maximum likelihood, and
// finds the outliers that neither explains.
WeighedPairs WeighPairs(const std::vector<RayAtPoint>& points, const Resection& resection,
                        double least_range_noise_m);

}  // namespace boresight::pairs
