#pragma once

#include <optional>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/solve/evidence.h"

namespace boresight {

struct ImageEdge {
  RaysOnEdge evidence;  // The caller fills in `start_m`, `end_m` and `outward`.
  double support = 0;   // The fraction of its length along which the edge is clearly visible.
  double contrast = 0;  // Its median gradient, in grey levels per pixel.
};

// Searches within `reach_px` of the projection of a segment, given in the optical frame, for an
// edge that is straight in space, and measures it to a fraction of a pixel. Either side may be the
// brighter, and the polarity may change along the edge.
std::optional<ImageEdge> FindImageEdge(const Image& image, const Camera& camera,
                                       const Vector3& start, const Vector3& end, double reach_px);

// Every clear edge that runs along the segment within `reach_px`, such as those of print beside a
// target's own edge. The faint echoes that sharpening leaves beside a strong edge are left out.
std::vector<ImageEdge> FindParallelImageEdges(const Image& image, const Camera& camera,
                                              const Vector3& start, const Vector3& end,
                                              double reach_px);

// Whether the image edge along a segment continues past both of the segment's ends. Shelves,
// windows and floor markings can line up like a target's edges, but they do not end at its corners.
bool RunsOnPastBothEnds(const Image& image, const Camera& camera, const Vector3& start,
                        const Vector3& end);

}  // namespace boresight
