#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

#include "core/job.h"
#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/sensors/point_cloud.h"
#include "core/sensors/range_view.h"
#include "core/solve/rig.h"

namespace boresight {

// A valid job, by index, with its captures decoded on demand. Everything here throws InputError.
class Inputs {
 public:
  explicit Inputs(const Job& job);

  const Job& job() const { return job_; }
  const Rig& rig() const { return rig_; }
  int sensors() const { return static_cast<int>(job_.sensors.size()); }
  int shots() const { return static_cast<int>(job_.shots.size()); }
  int SensorIndex(const std::string& name) const;

  // Where the intrinsics are to be estimated, it is a placeholder of the right size until they are
  // set.
  const Camera& camera(int sensor) const { return *cameras_[sensor]; }
  bool HasLens(int camera) const { return !lensless_.contains(camera); }
  void SetLens(int camera, const Intrinsics& lens, const std::array<bool, kLensTerms>& free_terms);

  // Sets a camera's Rig::Sensor::guessed.
  void SetGuess(int camera, const std::map<int, Pose>& camera_from_sensors) {
    rig_.sensors[camera].guessed = camera_from_sensors;
  }

  // Null when the sensor took no part in the shot, or said nothing of the target.
  const Capture* FindCapture(int shot, int sensor) const;
  const Hint* FindHint(int shot, int sensor, const std::string& target) const;

  // The range sensors, or the cameras, that took part in a shot.
  std::vector<int> Lidars(int shot) const { return Captured(shot, false); }
  std::vector<int> Cameras(int shot) const { return Captured(shot, true); }

  // Captures are decoded on several threads, but a caller's loaders need not allow for that. The
  // result refers to `source`.
  Source OneAtATime(const Source& source) const;

  // All of a capture's frames, merged, with a range offset taken off.
  PointCloud LoadCloud(int shot, int sensor, double range_offset_m = 0) const;
  std::shared_ptr<const RangeView> LoadView(int shot, int sensor) const;
  // Nothing for a capture that has only clicks.
  std::optional<Image> LoadImage(int shot, int sensor) const;

  // As those with no offset, for a caller that only reads. The image may be null.
  std::shared_ptr<const PointCloud> ShareCloud(int shot, int sensor) const;
  std::shared_ptr<const Image> ShareImage(int shot, int sensor) const;

 private:
  template <typename Content>
  using ByCapture = std::map<std::pair<int, int>, std::shared_ptr<const Content>>;

  // Decoded captures, by shot and sensor, for as long as they fit in a few tens of megabytes.
  struct Kept {
    std::mutex mutex;
    size_t bytes = 0;
    ByCapture<PointCloud> clouds;
    ByCapture<Image> images;
    ByCapture<RangeView> views;
  };

  template <typename Content, typename Decode>
  std::shared_ptr<const Content> KeptOr(ByCapture<Content>& kept, int shot, int sensor,
                                        const Decode& decode) const;
  PointCloud DecodeFrames(int shot, int sensor) const;
  Intrinsics PlaceholderLens(int camera) const;

  void CheckClicksAreInImages() const;
  std::vector<int> Captured(int shot, bool cameras) const;

  const Job& job_;
  Rig rig_;
  std::vector<std::optional<Camera>> cameras_;
  std::set<int> lensless_;
  std::shared_ptr<std::mutex> loading_ = std::make_shared<std::mutex>();
  std::shared_ptr<Kept> kept_ = std::make_shared<Kept>();
};

}  // namespace boresight
