#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/job.h"
#include "core/sensors/camera.h"
#include "core/solve/priors.h"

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

  // The model that the job asks for where it states no lens: a model's name, or kAutoModel.
  const std::string& WantedModel(int camera) const { return unstated_.at(camera); }

  // For each estimated lens, the terms that the data support, and the priors that go with them.
  const std::map<int, LensTerms>& free_terms() const { return free_terms_; }
  EstimatedLenses Priors() const;

  void SetEstimate(int camera, const Intrinsics& lens, const LensTerms& free_terms);

  // Starts an estimate from the camera's present lens. False if its model cannot be estimated.
  bool Free(int camera);

  // Gives a camera another lens, whether or not it is estimated.
  void Replace(int camera, const Camera& lens) { cameras_[camera] = lens; }

 private:
  std::vector<std::optional<Camera>> cameras_;
  std::map<int, std::string> unstated_;
  std::map<int, LensTerms> free_terms_;
};

}  // namespace boresight
