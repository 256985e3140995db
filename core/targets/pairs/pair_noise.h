#pragma once

#include <vector>

#include "core/features/resection.h"

namespace boresight::pairs {

struct WeighedPairs {
  std::vector<SpotOnBeam> spots;  // The pairs that fit.
  std::vector<size_t> gross;      // The indices of the rest.
};

// A pair's error is in its pixel, or in its range, which moves a near point further in the image
// than a far one. This finds the likeliest share of each, and the pairs that neither explains.
WeighedPairs WeighPairs(const std::vector<RayAtPoint>& points, const Resection& resection,
                        double least_range_noise_m);

}  // namespace boresight::pairs
