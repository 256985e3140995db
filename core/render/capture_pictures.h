#pragma once

#include <vector>

#include "core/search/solution.h"

namespace boresight {

// Pictures of what each capture shows by itself, which need no sensor to have been placed. They are
// also what an operator clicks on, or draws a crop on.
class CapturePictures {
 public:
  CapturePictures(const Solution& solution, const Result& result)
      : solution_(solution), result_(result) {}

  std::vector<Artifact> OfImage(int shot, int camera, const Image& image) const;
  Artifact OfCloud(int shot, int sensor, const PointCloud& cloud) const;

 private:
  // Those in use or, if there are none, the likeliest of each target.
  std::vector<const Hypothesis*> Shown(int shot, int sensor) const;
  bool NeedsHelp(int shot, int sensor) const;

  const Solution& solution_;
  const Result& result_;
};

}  // namespace boresight
