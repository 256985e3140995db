#pragma once

// Finds a plain board in an image.

#include <optional>
#include <vector>

#include "core/targets/board/image_outline.h"

namespace boresight::board {

// Park et al. 2014, section 5: moves each click to the strongest FAST corner within the radius, if
// there is one.
std::vector<Vector2> SnapToFastCorners(const Image& image, std::vector<Vector2> clicks,
                                       int radius_px = 5);

// Fits the outline from rough clicks on its vertices, which may be in any order and may omit one.
// With no image, the clicks are the measurements.
std::optional<ImageOutline> OutlineAtClicks(const Image* image, const Camera& camera,
                                            const std::vector<Vector2>& clicks, const Shape& shape);

// Where a board should be, if the camera is mounted as expected, and how far off that may be.
struct Prediction {
  Pose camera_from_board;
  double slack_m = 0;
  double slack_rad = 0;
};

// Whether all its sides are visible, and at most one continues past its vertices.
bool IsClearlyAnOutline(const Image& image, const Camera& camera, const ImageOutline& outline);

// The outlines near a prediction that pass IsClearlyAnOutline and fit the board at about the
// predicted distance and tilt, best first.
std::vector<ImageOutline> OutlinesNear(const Image& image, const Camera& camera, const Shape& shape,
                                       const Prediction& prediction);

}  // namespace boresight::board
