#pragma once

#include <optional>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/solve/evidence.h"

namespace boresight {

struct ImageEdge {
  RaysOnEdge evidence;  // Its ends and its outward side are the caller's to fill in.
  double support = 0;   // The share of its length along which it shows clearly.
};

// Looks within `reach_px` of the image of a segment, given in the optical frame, for an edge that
// is straight in space, and measures it to a fraction of a pixel. Either side may be the brighter,
// and may change along the way.
std::optional<ImageEdge> FindImageEdge(const Image& image, const Camera& camera,
                                       const Vector3& start, const Vector3& end, double reach_px);

// Whether the image's edge along a segment runs on past both of its ends. Shelves, windows and
// floor markings can line up as a target's edges do, but they do not end at its corners.
bool RunsOnPastBothEnds(const Image& image, const Camera& camera, const Vector3& start,
                        const Vector3& end);

}  // namespace boresight
