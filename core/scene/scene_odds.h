#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/scene/edge_agreement.h"
#include "core/solve/rig.h"

namespace boresight {

// Scores poses of one camera by how well the clouds' silhouettes and creases fall on the edges in
// its images. Each capture is read once.
class SceneOdds {
 public:
  SceneOdds(const Inputs& inputs, const Rig& rig, int camera, const Camera& lens)
      : inputs_(inputs), rig_(rig), camera_(camera), lens_(lens) {}

  // The log odds from the cloud of `view`, or zero if that is not a LiDAR's. The target at
  // `centre_m` in the LiDAR's frame is left out, since it agrees with every pose that it gave.
  double LogOdds(const View& view, const Vector3& centre_m, const Pose& camera_from_lidar,
                 double slack_rad);

 private:
  const Inputs& inputs_;
  const Rig& rig_;
  int camera_;
  const Camera& lens_;
  std::map<int, std::shared_ptr<const Image>> images_;           // By shot.
  std::map<std::pair<int, int>, std::vector<DepthEdge>> edges_;  // By shot and sensor.
};

}  // namespace boresight
