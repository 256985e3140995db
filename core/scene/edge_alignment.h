#pragma once

#include <optional>
#include <vector>

#include "core/scene/edge_search.h"
#include "core/scene/pair_fit.h"

namespace boresight {

// The edges that a camera may see from anywhere that the prior on camera_from_lidar allows.
std::vector<EdgePoint> EdgesInView(const std::vector<EdgePoint>& edges, const Camera& camera,
                                   const PosePrior& prior);

struct EdgeOptions {
  PosePrior prior;  // On camera_from_lidar.
  bool moving = false;
  bool is_placed = false;  // The prior is a measured pose.
};

// Fits camera_from_lidar so that the clouds' edges fall on the images'. The shared values are the
// camera's focal scale and the LiDAR's range offset. Returns nothing unless they line up far better
// than chance would have them somewhere within the prior.
std::optional<PairFit> AlignEdges(const std::vector<EdgeShot>& shots, const Camera& camera,
                                  const EdgeOptions& options);

// Edges of one structure count for less than one each.
double CountIndependentEdges(const std::vector<EdgeShot>& shots);

struct EdgeMiss {
  int shot = 0;
  double distance_m = 0;
  double error_px = 0;
};

// Matches edges at the fitted pose, and gives how far apart each pair is at another pose, with
// `range_offset_m` taken off the ranges. Only pairs that very likely match are given.
std::vector<EdgeMiss> MeasureEdgeMisses(const std::vector<EdgeShot>& shots, const Camera& camera,
                                        const SceneLink& fitted, const Pose& camera_from_lidar,
                                        double range_offset_m);

}  // namespace boresight
