#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "core/scene/scan_grid.h"

namespace boresight {

// Where two straight runs of a chain meet. It is not widened by the beam, as a silhouette is.
struct ChainCorner {
  int after = 0;  // The index of the second run's first sample.
  double angle_rad = 0;
  double range_m = 0;
  double sigma_rad = 0;
  double angle_per_offset = 0;  // For each metre that is added to every range.
  // For the index of each sample of the runs, the derivative of the angle by the sample's own.
  std::vector<std::pair<int, double>> shares = {};
};

// The chain must have no gaps. `run_length` gives the number of samples in a run at a range.
std::vector<ChainCorner> FindChainCorners(std::span<const ScanSample> chain, double noise_m,
                                          const std::function<int(double range_m)>& run_length);

}  // namespace boresight
