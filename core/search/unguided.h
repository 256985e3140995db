#pragma once

// Cameras that have no clicks, no nominal pose and no printed pattern to go by.

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "core/targets/detector.h"

namespace boresight {

using Detectors = std::vector<std::shared_ptr<Detector>>;

// What the assessment needs to know of how such a camera was placed.
struct UnguidedCamera {
  int sensor = 0;
  // From the chosen pose to another that the targets support about as well.
  std::optional<Vector6> rival = {};
  double rival_log_odds = 0;  // The most that the rest of the scene gives for any other pose.
};

struct UnguidedPlacement {
  UnguidedCamera camera;
  std::map<int, Pose> camera_from_sensors = {};  // Of those that were already placed.
  Detections detections = {};                    // The candidates that were matched.
};

// For each camera that has detected nothing yet: finds whatever in its images could be a target,
// and keeps the candidates that agree with the other sensors' detections on one pose.
std::vector<UnguidedPlacement> PlaceUnguidedCameras(const SearchState& state,
                                                    const Detectors& detectors);

// In how many parts of its image such a camera must match a target before that alone is trusted.
int PlacesToTrust(const TargetModel& target);

}  // namespace boresight
