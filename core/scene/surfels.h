#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/scene/scan_grid.h"

namespace boresight {

// The mean of a short, straight run of one scan line.
struct SurfaceNode {
  Vector3 point_m;
  Vector3 tangent;         // Along the run.
  Vector3 up;              // The direction of rising elevation.
  double variance_m2 = 0;  // Along the ray.
  int line = 0;
  std::optional<int> ring = {};
};

std::vector<SurfaceNode> FindSurfaceNodes(const ScanGrid& grid);

// The plane of some neighbouring nodes.
struct Surfel {
  // How far a ring's errors move the plane along its normal, at Place() of a point.
  struct RingEffect {
    std::optional<int> ring;
    Vector3 per_range = Vector3::Zero();
    Vector3 per_elevation = Vector3::Zero();
  };

  // One, and then the point's offsets along the two axes, in the nodes' standard deviations.
  Vector3 Place(const Vector3& point_m) const {
    return {1, axes[0].dot(point_m - centre_m), axes[1].dot(point_m - centre_m)};
  }

  Vector3 centre_m;
  Vector3 normal;               // Towards the sensor.
  std::array<Vector3, 2> axes;  // Each divided by the nodes' spread along it.
  double roughness_m = 0;
  double sigma_m = 0;  // Of the plane at its centre, and of its tilt over one spread.
  std::vector<RingEffect> rings = {};
};

// A cloud's surfaces, by place. Each surfel is fitted when it is first asked for, so one thread at
// a time may use it.
class SurfelMap {
 public:
  explicit SurfelMap(std::vector<SurfaceNode> nodes);
  ~SurfelMap();

  const std::vector<SurfaceNode>& nodes() const { return nodes_; }
  // About the nearest node. Null where the cloud is not flat.
  const Surfel* Near(const Vector3& point_m);

 private:
  class Tree;

  std::optional<Surfel> FitAbout(const Vector3& point_m) const;

  std::vector<SurfaceNode> nodes_;
  std::unique_ptr<Tree> tree_;
  std::vector<bool> is_fitted_;
  std::vector<std::unique_ptr<Surfel>> surfels_;
};

}  // namespace boresight
