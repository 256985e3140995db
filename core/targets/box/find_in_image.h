#pragma once

#include <string>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/solve/evidence.h"

namespace boresight::box {

struct ImageHypotheses {
  // Each way round that the box fits. Sensor, shot, target and object are the caller's to fill in.
  std::vector<Hypothesis> hypotheses;
  std::string why_none;
};

// Finds a box from rough clicks on its corners. With no image, the clicks are the measurements.
ImageHypotheses FindFromClicks(const Image* image, const Camera& camera,
                               const std::vector<Vector2>& clicks, const Vector3& size_m);

}  // namespace boresight::box
