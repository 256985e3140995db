#pragma once

#include <vector>

#include "core/search/solution.h"

namespace boresight {

struct BeamPicture {
  int camera = 0;
  int target = 0;
  Image image;
};

// For each camera that saw the ends of a range sensor's beams: where it saw them, and where the
// result puts them. They are drawn over the detector's backdrop if there is one. A camera that was
// not solved gets only that.
std::vector<BeamPicture> DrawBeams(const Solution& solution, bool solved);

}  // namespace boresight
