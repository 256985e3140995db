#pragma once

#include <vector>

#include "core/solve/estimator.h"
#include "core/targets/detector.h"

namespace boresight {

struct BeamPicture {
  int camera = 0;
  int target = 0;
  Image image;
};

// For each camera that saw point pairs or laser spots: where it saw them, and where the result puts
// them. Spots are drawn over all their frames overlaid, which a camera that was not solved gets
// alone.
std::vector<BeamPicture> DrawBeams(const Inputs& inputs, const Estimate& estimate, bool solved,
                                   const Finds& finds);

}  // namespace boresight
