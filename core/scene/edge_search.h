#pragma once

#include <memory>
#include <vector>

#include "core/scene/edge_image.h"
#include "core/scene/edge_points.h"
#include "core/solve/pose_prior.h"

namespace boresight {

// What a LiDAR and a camera show of one shot.
struct EdgeShot {
  int shot = 0;
  std::vector<EdgePoint> edges;
  std::shared_ptr<const EdgeImage> image;
  Vector3 spin_axis;
};

// Tries a grid of poses over all that the prior on camera_from_lidar allows, and gives the few at
// which most edges fall on contrast in the images, the best first. They are good to about half a
// degree.
std::vector<Pose> SearchEdgePoses(const std::vector<EdgeShot>& shots, const Camera& camera,
                                  const PosePrior& prior);

}  // namespace boresight
