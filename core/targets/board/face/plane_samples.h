#pragma once

#include <vector>

#include "core/sensors/scan_traits.h"
#include "core/targets/board/patches.h"

namespace boresight::board {

// Where a ray crosses a plane, and what became of it.
struct PlaneSample {
  enum class Fate {
    kHit,
    kPassed,
    kSilent,  // It must have been fired, but the cloud has no return of it.
  };
  Vector2 place_m;
  Fate fate = Fate::kHit;
  float intensity = 0;
  int line = -1;  // The scan line; negative if the sensor has none.
};

// The rays through part of a plane. Those that miss it are kept only between those that hit it, so
// it does not matter where the cloud was cropped.
struct PlaneSamples {
  Pose sensor_from_plane;
  std::vector<Return> hits = {};
  std::vector<PlaneSample> samples = {};
  int lines = 0;
  Vector2 across_lines = Vector2::Zero();  // A unit vector, if there are lines.
  double spacing_m = 0;                    // Between neighbouring samples.
};

// Samples a patch's plane within reach of its middle, after fitting that plane again.
PlaneSamples SamplePlane(const RangeView& view, const ScanTraits& traits, const Patch& patch,
                         double reach_m);

}  // namespace boresight::board
