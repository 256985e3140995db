#pragma once

#include <string>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/solve/evidence.h"

namespace boresight::box {

struct ImageHypotheses {
  // One for each orientation that fits. The caller fills in sensor, shot, target and detection.
  std::vector<Hypothesis> hypotheses;
  std::string why_none;
};

// Finds a box from rough clicks on its corners. With no image, the clicks are the measurements.
ImageHypotheses FindFromClicks(const Image* image, const Camera& camera,
                               const std::vector<Vector2>& clicks, const Vector3& size_m);

}  // namespace boresight::box
