#pragma once

#include <vector>

#include "core/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"

namespace boresight {

// For each image, the shot's clouds and the fitted boxes drawn over it, and a close-up of each box.
// A camera that was not solved, as when `estimate` is null, gets its image with the clicks alone.
std::vector<Artifact> RenderPictures(const Inputs& inputs, const Estimate* estimate);

}  // namespace boresight
