#pragma once

#include <optional>
#include <vector>

#include "core/sensors/range_view.h"
#include "core/solve/evidence.h"

namespace boresight::spots {

// One scan, and the spots in the image of the same moment.
struct Frame {
  std::vector<Return> returns;
  std::vector<RayAtPoint> spots;  // Their `point_m` is not filled in yet.
};

// Removes the spots that are in the same place in many frames, because those are on the walls.
std::vector<Frame> WithoutStillSpots(std::vector<Frame> frames);

// The scanner's beams, identified across the frames by their directions.
struct Beams {
  explicit Beams(const std::vector<Frame>& frames);

  std::vector<Vector3> rays;
  double step_rad = 0;        // From a beam to the next in azimuth.
  double layer_step_rad = 0;  // Zero for one layer.
  // For each frame and beam, the range to the cardboard; zero for no return, or for a wall behind
  // it.
  Eigen::ArrayXXd ranges_m;

  // From a beam to its nearest neighbour, in its own layer or the next.
  double LeastStepRad() const;
};

}  // namespace boresight::spots
