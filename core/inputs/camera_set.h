#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "core/job.h"
#include "core/sensors/camera.h"
#include "core/solve/evidence.h"

namespace boresight {

// The intrinsics of a job's cameras, by the sensor's index. The inputs hold them as stated. The
// search has its own copy, in which it estimates those that the job leaves out.
class CameraSet {
 public:
  // Reads any calibration files. Throws InputError.
  explicit CameraSet(const Job& job);

  // Until HasLens(camera), this is a placeholder whose only true figure is its image size.
  const Camera& operator[](int camera) const { return *cameras_[camera]; }

  // False only for a camera whose intrinsics are neither stated nor estimated yet.
  bool HasLens(int sensor) const { return !unstated_.contains(sensor) || IsEstimated(sensor); }
  bool IsEstimated(int sensor) const { return free_terms_.contains(sensor); }

  // For each estimated lens, the terms that the data support.
  const std::map<int, LensTerms>& free_terms() const { return free_terms_; }

  void SetEstimate(int camera, const Intrinsics& lens, const LensTerms& free_terms);

 private:
  std::vector<std::optional<Camera>> cameras_;
  std::set<int> unstated_;
  std::map<int, LensTerms> free_terms_;
};

}  // namespace boresight
