#pragma once

#include <vector>

#include "core/result.h"
#include "core/search/solution.h"

namespace boresight {

// Every artifact of a result, each of which is given to the sink as soon as it is drawn:
// - for a check, some captures with the checked version beside the result;
// - for each image, the shot's clouds and the fitted targets drawn over it, with a close-up of each
//   target, or only the clicks if the camera was not solved;
// - for each capture, what was detected in it;
// - one picture for all the frames of a filmed target;
// - unless the job failed, each shot's fused cloud, a plan view and plots of the residuals.
std::vector<Artifact> RenderPictures(const Solution& solution, const Result& result,
                                     const ArtifactSink& sink);

}  // namespace boresight
