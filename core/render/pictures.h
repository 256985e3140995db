#pragma once

#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"
#include "core/targets/detector.h"

namespace boresight {

// For each image, the shot's clouds and the fitted targets drawn over it, and a close-up of each;
// a camera that was not solved gets its image with the clicks alone. Unless the job failed, also
// each shot's fused cloud and a plan view. The frames of laser spots get one picture together.
// CapturePictures adds those of each capture by itself.
std::vector<Artifact> RenderPictures(const Inputs& inputs, const Estimate& estimate,
                                     const Result& result, const Finds& finds = {},
                                     const Association& association = {});
std::vector<Artifact> RenderPictures(const Inputs& inputs, const Estimate& estimate,
                                     const Result& result, const Finds& finds,
                                     const Association& association, const ArtifactSink& sink);

}  // namespace boresight
