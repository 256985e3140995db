#include "core/render/intensities.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight {

std::vector<float> RelativeIntensities(const PointCloud& cloud) {
  // Retroreflectors return many times as much as white paper, and would leave the rest one colour.
  constexpr double kClippedShare = 0.02;
  std::vector<float> shares(cloud.points.size(), std::numeric_limits<float>::quiet_NaN());
  if (cloud.intensities.size() != shares.size()) return shares;
  std::vector<double> sample;
  for (const float intensity : Thinned(cloud.intensities, 2000)) {
    if (std::isfinite(intensity)) sample.push_back(intensity);
  }
  if (sample.empty()) return shares;
  double weak = Quantile(sample, kClippedShare);
  double strong = Quantile(sample, 1 - kClippedShare);
  // Some LiDARs tell only retroreflectors from the rest.
  if (strong <= weak) {
    weak = std::ranges::min(sample);
    strong = std::ranges::max(sample);
  }
  if (strong <= weak) return shares;
  std::ranges::transform(cloud.intensities, shares.begin(), [&](float intensity) {
    return static_cast<float>(std::clamp((intensity - weak) / (strong - weak), 0.0, 1.0));
  });
  return shares;
}

}  // namespace boresight
