#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/scene/edge_search.h"
#include "core/scene/surface_alignment.h"

namespace boresight {

// A ball round a target, in a range sensor's frame.
struct TargetMask {
  Vector3 centre_m;
  double radius_m = 0;
};

// The edges and surfaces of some of a job's shots. Each capture is read once.
class SceneFeatures {
 public:
  using CaptureKey = std::pair<int, int>;  // The shot and the sensor.

  // What a cloud shows, whatever targets are in it.
  struct OfCloud {
    Vector3 spin_axis = Vector3::UnitZ();
    std::vector<EdgePoint> edges = {};
    std::vector<SurfaceNode> nodes = {};
  };
  using Clouds = std::map<CaptureKey, OfCloud>;

  struct Options {
    std::vector<int> shots;
    std::vector<int> cameras;  // Those whose images are to be matched.
    bool with_surfaces = false;
    // What is near a target is left out: it is evidence already, and it moves with the target.
    std::map<CaptureKey, std::vector<TargetMask>> masks = {};
  };

  // The part of the work that needs no poses, so that it can be done while those are found.
  static Clouds OfClouds(const Inputs& inputs, const Options& options);

  // `ready` may have some of the clouds, with all that the options ask for.
  SceneFeatures(const Inputs& inputs, const CameraSet& cameras, const Options& options,
                Clouds ready = {});

  // Of the shots in which both have a capture. The prior is on camera_from_lidar.
  std::vector<EdgeShot> EdgeShots(int camera, int lidar, const PosePrior& prior) const;
  std::vector<SurfaceShot> SurfaceShots(int a, int b) const;
  // The most that any of its clouds has.
  size_t CountNodes(int sensor) const;

 private:
  const CameraSet& cameras_;
  Clouds clouds_;
  std::map<CaptureKey, std::shared_ptr<const EdgeImage>> images_;
};

}  // namespace boresight
