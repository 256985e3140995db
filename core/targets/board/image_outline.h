#pragma once

#include <optional>
#include <vector>

#include "core/features/image_edge.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// A polygon in an image, whose vertices have not yet been matched to the board's.
struct ImageOutline {
  std::vector<Vector3> vertices;                // Rays, counter-clockwise as the camera sees them.
  std::vector<std::optional<ImageEdge>> sides;  // Side i runs from vertex i. Empty with no image.

  bool Holds(const Vector3& direction) const;
  int SidesFound() const;
  double Support() const;  // The mean fraction of a side that is clearly visible.
};

// Alternates between finding the sides and intersecting them, in a band that narrows from
// `reach_px`.
ImageOutline FitOutlineToSides(const Image& image, const Camera& camera,
                               std::vector<Vector3> vertices, double reach_px);

// A hypothesis for each assignment of the outline's vertices to the board's, and for each pose that
// fits it, best first. The caller fills in sensor, shot, target and detection.
std::vector<Hypothesis> OutlineHypotheses(const Camera& camera, const ImageOutline& outline,
                                          const Shape& shape);

// The face's vertices at a pose, in the order of ImageOutline.
std::vector<Vector3> VerticesAt(const Shape& shape, const Pose& camera_from_board);

}  // namespace boresight::board
