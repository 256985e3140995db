#pragma once

#include <string>
#include <vector>

#include "core/inputs/camera_set.h"
#include "core/inputs/capture_cache.h"
#include "core/job.h"

namespace boresight {

// What a job's targets ask of its sensors and captures.
struct InputRules {
  bool clouds_may_be_empty = false;
  bool needs_central_cameras = false;  // Whose rays all meet in one point.
};

// A valid job, with its sensors and shots by index. It never changes once it is made.
class Inputs {
 public:
  // Throws InputError for what only shows once the cameras' intrinsics are read.
  Inputs(const Job& job, const InputRules& rules);

  const Job& job() const { return job_; }
  const CameraSet& stated_cameras() const { return cameras_; }
  const CaptureCache& captures() const { return captures_; }

  int sensors() const { return static_cast<int>(job_.sensors.size()); }
  int shots() const { return static_cast<int>(job_.shots.size()); }
  const Sensor& sensor(int index) const { return job_.sensors[index]; }
  int SensorIndex(const std::string& name) const;
  bool IsCamera(int index) const { return sensor(index).kind == SensorKind::kCamera; }
  // The least range noise to assume; zero unless the job states one.
  double StatedRangeNoise(int index) const { return sensor(index).range_noise_m.value_or(0); }

  // Null when the sensor took no part in the shot, or said nothing of the target.
  const Capture* FindCapture(int shot, int sensor) const;
  const Hint* FindHint(int shot, int sensor, const std::string& target) const;

  // A hint's crop, in the frame in which the sensor's rays start at the origin.
  std::optional<Eigen::AlignedBox3d> FindCrop(int shot, int sensor,
                                              const std::string& target) const;

  // Those that took part in a shot.
  std::vector<int> RangeSensorsIn(int shot) const { return SensorsIn(shot, false); }
  std::vector<int> CamerasIn(int shot) const { return SensorsIn(shot, true); }

 private:
  void CheckCamerasAreCentral() const;
  void CheckClicksAreInImages() const;
  std::vector<int> SensorsIn(int shot, bool cameras) const;

  const Job& job_;
  CameraSet cameras_;
  CaptureCache captures_;
};

}  // namespace boresight
