#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "core/formats/levels.h"
#include "core/inputs/camera_set.h"
#include "core/job.h"
#include "core/sensors/image.h"
#include "core/sensors/lidar_model.h"
#include "core/sensors/point_cloud.h"
#include "core/sensors/range_view.h"

namespace boresight {

// Decodes a job's captures on demand, and keeps as many as fit in a few tens of megabytes. It may
// be used from several threads. The sensor must have a capture in the shot. A bad one throws
// InputError.
class CaptureCache {
 public:
  CaptureCache(const Job& job, const CameraSet& cameras, bool clouds_may_be_empty)
      : job_(job), cameras_(cameras), clouds_may_be_empty_(clouds_may_be_empty) {}

  // What a range sensor's first cloud, and the job, say of it.
  struct RangeSensor {
    RayOrigin origin;
    bool is_scanner = false;  // Its rays all lie in its plane z = 0.
  };
  const RangeSensor& Describe(int sensor) const;

  // All of a capture's frames, merged, and moved so that the rays start at the origin.
  std::shared_ptr<const PointCloud> GetCloud(int shot, int sensor) const;
  std::shared_ptr<const RangeView> GetView(int shot, int sensor) const;
  // The same, with an offset taken off every range.
  RangeView CorrectedView(int shot, int sensor, double range_offset_m) const;

  // Null for a capture that has only clicks. All of a camera's 16-bit frames are on one scale.
  std::shared_ptr<const Image> GetImage(int shot, int camera) const;

  // A caller's loaders need not be thread-safe, so every source is loaded through this lock. The
  // result refers to `source`.
  Source Locked(const Source& source) const;

 private:
  template <typename Content>
  using ByCapture = std::map<std::pair<int, int>, std::shared_ptr<const Content>>;

  template <typename Content, typename Decode>
  std::shared_ptr<const Content> GetOrDecode(ByCapture<Content>& cache, int shot, int sensor,
                                             const Decode& decode) const;
  const std::vector<Source>& SourcesOf(int shot, int sensor) const;
  PointCloud DecodeFrames(int shot, int sensor) const;
  RangeSensor ReadFirstCloud(int sensor) const;
  Levels LevelsOf(int camera) const;

  const Job& job_;
  const CameraSet& cameras_;
  bool clouds_may_be_empty_;

  struct Described {
    std::mutex describing;
    std::optional<RangeSensor> sensor;
  };
  mutable std::vector<Described> described_ = std::vector<Described>(job_.sensors.size());

  mutable std::mutex levelling_;  // Guards levels_, and is taken before loading_.
  mutable std::map<int, Levels> levels_;
  mutable std::mutex loading_;
  mutable std::mutex caching_;  // Guards what follows.
  mutable size_t bytes_ = 0;
  mutable ByCapture<PointCloud> clouds_;
  mutable ByCapture<Image> images_;
  mutable ByCapture<RangeView> views_;
};

}  // namespace boresight
